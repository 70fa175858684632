//! Runs each target on its seeds, which takes no fuzzer.

use std::fs;
use std::path::Path;

#[test]
fn every_target_passes_on_its_seeds() {
    for (name, target) in ulev_fuzz::TARGETS {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("seeds").join(name);
        for seed in folder.read_dir().unwrap() {
            let path = seed.unwrap().path();
            println!("{}", path.display());
            target(&fs::read(path).unwrap());
        }
    }
}
