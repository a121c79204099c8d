//! Evaluates the tags of Aero, a configuration library for Clojure: `#env`, `#profile`, `#ref`,
//! `#include` and others.
//!
//! When the edn reader reaches such a tag, it passes it to its [`AeroEvaluator`], which computes
//! only what the tag needs, and stores the result as a tape of tokens, which the reader then reads
//! in place of the text. Everything outside a tag is deserialized directly.

mod evaluator;
mod include;
mod lazy;
mod profiles;
mod tags;
mod text;

use std::fmt;
use std::path::{Path, PathBuf};
use std::string::String;
use std::sync::Arc;

pub(super) use self::evaluator::{AeroEvaluator, expand, expand_to_nil};
use super::handler::HandlerTable;
use crate::options::ReadOptions;

type Environment = Arc<dyn Fn(&str) -> Option<String> + Send + Sync>;

#[doc = include_str!("../../../manual/links.md")]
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
    /// Creates settings that select the profile `:default` and read the process's environment.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the profile that `#profile` selects. The leading colon is optional.
    pub fn profile(mut self, profile: impl AsRef<str>) -> Self {
        let profile = profile.as_ref();
        self.profile = Some(profile.strip_prefix(':').unwrap_or(profile).into());
        self
    }

    /// Sets the name that `#user` selects. The default is the `USER` environment variable.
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

    /// Sets the name that `#hostname` selects. The default is the `HOSTNAME` environment variable.
    ///
    /// See [`Self::user`] for an example.
    pub fn hostname(mut self, hostname: impl AsRef<str>) -> Self {
        self.hostname = Some(hostname.as_ref().into());
        self
    }

    /// Sets the function that looks up environment variables, in place of the process's
    /// environment.
    ///
    /// The function returns `None` for a variable that is not set.
    pub fn env(mut self, env: impl Fn(&str) -> Option<String> + Send + Sync + 'static) -> Self {
        self.env = Some(Arc::new(env));
        self
    }

    /// Restricts `#include` to the files inside `folder`.
    ///
    /// A path that leaves the folder, through `..` or a symbolic link, is an error. Text that was
    /// not read from a file can use `#include` only if this is set, and its paths are then relative
    /// to `folder`.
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
    /// Enables Aero's tags in edn. See [`Aero`] for an example.
    ///
    /// They are off by default, because they read the environment and other files. Requires the
    /// `aero` feature.
    pub fn aero(mut self, aero: Aero) -> Self {
        self.has_aero_syntax = true;
        let by_tag = HandlerTable::of(&self).map(|table| table.by_tag.clone()).unwrap_or_default();
        HandlerTable { by_tag, expand, aero: Some(aero) }.put(self)
    }
}
