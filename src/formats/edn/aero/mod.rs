//! Aero's tags, by which Clojure programs write configuration.
//!
//! The reader hands a tag to its [`Session`], which evaluates as little as it can, and lays the result
//! out as a tape. All else is read directly.

mod include;
mod lazy;
mod profiles;
mod session;
mod tags;
mod text;

use std::fmt;
use std::path::{Path, PathBuf};
use std::string::String;
use std::sync::Arc;

pub(super) use self::session::{Session, expand, expand_to_nil};
use super::handler::Table;
use crate::options::ReadOptions;

type Environment = Arc<dyn Fn(&str) -> Option<String> + Send + Sync>;

#[doc = include_str!("../../../../docs/aero.md")]
#[derive(Clone, Default)]
#[must_use]
pub struct Aero {
    profile: Option<String>,
    user: Option<String>,
    hostname: Option<String>,
    env: Option<Environment>,
    include_root: Option<PathBuf>,
}

impl Aero {
    /// The profile `:default`, in the process's environment.
    pub fn new() -> Self {
        Self::default()
    }

    /// The keyword by which `#profile` chooses, with or without its colon.
    pub fn profile(mut self, profile: impl AsRef<str>) -> Self {
        let profile = profile.as_ref();
        self.profile = Some(profile.strip_prefix(':').unwrap_or(profile).into());
        self
    }

    /// The name by which `#user` chooses, in place of the variable `USER`.
    ///
    /// ```
    /// # use notations::{Format, ReadOptions, edn::Aero};
    /// let options = ReadOptions::new().aero(Aero::new().user("kim").hostname("web1"));
    /// let text = r#"[#user {"kim" 1} #hostname {#{"web1" "web2"} 2}]"#;
    /// assert_eq!(options.from_str::<[u8; 2]>(Format::Edn, text)?, [1, 2]);
    /// # Ok::<(), notations::Error>(())
    /// ```
    pub fn user(mut self, user: impl AsRef<str>) -> Self {
        self.user = Some(user.as_ref().into());
        self
    }

    /// The name by which `#hostname` chooses, in place of the variable `HOSTNAME`. See [`Self::user`]
    /// for an example.
    pub fn hostname(mut self, hostname: impl AsRef<str>) -> Self {
        self.hostname = Some(hostname.as_ref().into());
        self
    }

    /// Gives the values of variables, in place of the process's environment.
    pub fn env(mut self, env: impl Fn(&str) -> Option<String> + Send + Sync + 'static) -> Self {
        self.env = Some(Arc::new(env));
        self
    }

    /// A folder that `#include` may not leave, by `..` or by a link. Text that has no path of its own can
    /// include only with this, and is taken to lie there.
    ///
    /// ```
    /// # use notations::{Format, ReadOptions, edn::Aero};
    /// # let folder = tempfile::tempdir()?;
    /// std::fs::write(folder.path().join("port.edn"), "80")?;
    /// let options = ReadOptions::new().aero(Aero::new().include_root(&folder));
    /// assert_eq!(options.from_str::<u16>(Format::Edn, r#"#include "port.edn""#)?, 80);
    /// assert!(options.from_str::<u16>(Format::Edn, r#"#include "../port.edn""#).is_err());
    /// # Ok::<(), notations::Error>(())
    /// ```
    pub fn include_root(mut self, folder: impl AsRef<Path>) -> Self {
        self.include_root = Some(folder.as_ref().into());
        self
    }
}

impl fmt::Debug for Aero {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Aero").field("profile", &self.profile))
            .field("include_root", &self.include_root)
            .finish_non_exhaustive()
    }
}

impl ReadOptions {
    /// Evaluates the tags of [`Aero`] in edn, which has an example. They read the environment and other
    /// files, and so are off unless this is asked for.
    pub fn aero(mut self, aero: Aero) -> Self {
        self.has_aero_syntax = true;
        let by_tag = Table::of(&self).map(|table| table.by_tag.clone()).unwrap_or_default();
        Table { by_tag, expand, aero: Some(aero) }.put(self)
    }
}
