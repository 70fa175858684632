//! Progress on standard error, shown only on a terminal and only once the work proves long.

use std::io::{IsTerminal, stderr};
use std::ops::Deref;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// How long the work must take before a bar appears.
const DELAY: Duration = Duration::from_millis(400);
/// The time between two redraws.
const FRAME: Duration = Duration::from_millis(100);

/// A progress bar or spinner, which is erased when it is dropped.
pub struct Progress {
    bar: ProgressBar,
    painter: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    /// A bar that fills up to `total`, or a spinner when the total is unknown.
    pub fn new(task: &'static str, total: Option<u64>) -> Progress {
        let template = match total {
            Some(_) => "{prefix} {bar:30} {percent}%",
            None => "{prefix} {spinner} {elapsed}",
        };
        Progress::styled(task, total, template)
    }

    /// The same, with the number of things done.
    pub fn counting(things: &'static str, total: Option<u64>) -> Progress {
        let template = match total {
            Some(_) => "{bar:30} {human_pos} of {human_len} {prefix}",
            None => "{spinner} {human_pos} {prefix} in {elapsed}",
        };
        Progress::styled(things, total, template)
    }

    pub fn hidden() -> Progress {
        Progress { bar: ProgressBar::hidden(), painter: None }
    }

    fn styled(task: &'static str, total: Option<u64>, template: &str) -> Progress {
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden());
        let bar = bar.with_style(style).with_prefix(task);
        let painter = stderr().is_terminal().then(|| paint(bar.clone()));
        Progress { bar, painter }
    }

    /// Does `work` under a spinner.
    pub fn during<T>(task: &'static str, work: impl FnOnce() -> T) -> T {
        let _spinner = Progress::new(task, None);
        work()
    }
}

/// Redraws the bar until the sender is dropped.
fn paint(bar: ProgressBar) -> (Sender<()>, JoinHandle<()>) {
    let (stop, stopped) = mpsc::channel();
    let painter = thread::spawn(move || {
        let goes_on = |pause| stopped.recv_timeout(pause) == Err(RecvTimeoutError::Timeout);
        if goes_on(DELAY) {
            bar.set_draw_target(ProgressDrawTarget::stderr());
            while goes_on(FRAME) {
                bar.tick();
            }
        }
    });
    (stop, painter)
}

impl Deref for Progress {
    type Target = ProgressBar;

    fn deref(&self) -> &ProgressBar {
        &self.bar
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, painter)) = self.painter.take() {
            drop(stop);
            let _ = painter.join();
        }
        self.bar.finish_and_clear();
    }
}
