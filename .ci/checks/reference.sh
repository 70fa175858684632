# The manual's command that opens the reference, with `ls` for a browser.
command=$(grep -o 'cargo doc --open[^`]*' docs/rust.md)
BROWSER=ls $command --locked --no-deps | grep '/ulev_core/index.html$'
