//! The peers that are SQLite extensions, and so cannot come from Cargo.

use std::process::Command;

use rusqlite::Connection;

use crate::Result;

pub struct Peer {
    /// The variable that may hold the library's path.
    variable: &'static str,
    /// Otherwise: the Python package with the library, and an expression for its path.
    package: &'static str,
    path: &'static str,
    entry_point: &'static str,
}

pub const SPELLFIX: Peer = Peer {
    variable: "SPELLFIX_LIBRARY",
    package: "sqlite-spellfix",
    path: "peer.extension_path()",
    entry_point: "sqlite3_spellfix_init",
};

pub const SQLEAN: Peer = Peer {
    variable: "SQLEAN_FUZZY_LIBRARY",
    package: "sqlite-sqlean",
    path: "peer.__path__[0] + '/fuzzy'",
    entry_point: "sqlite3_fuzzy_init",
};

impl Peer {
    /// Loads the peer, or says that it is absent and gives `false`.
    pub fn load(&self, db: &Connection) -> Result<bool> {
        let Some(path) = std::env::var(self.variable).ok().or_else(|| self.ask_python()) else {
            let Peer { variable, package, .. } = self;
            println!("(left out: a peer is absent; pip install {package}, or set {variable})");
            return Ok(false);
        };
        #[allow(unsafe_code)]
        // SAFETY: the library is the user's choice, and no other SQL runs while loading is on.
        unsafe {
            let _loading = rusqlite::LoadExtensionGuard::new(db)?;
            db.load_extension(path, Some(self.entry_point))?;
        }
        Ok(true)
    }

    fn ask_python(&self) -> Option<String> {
        let script =
            format!("import {} as peer; print({})", self.package.replace('-', "_"), self.path);
        let output = Command::new("python3").args(["-c", &script]).output().ok()?;
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }
}
