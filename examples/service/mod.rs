//! A service's config, with bugs planted deep in its validation for a fuzzer to find.

#![allow(dead_code, reason = "a config has more than its validation looks at")]

use std::collections::BTreeMap;
use std::net::SocketAddr;

use serde::Deserialize;

#[derive(Debug, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct Config {
    name: String,
    listen: SocketAddr,
    log_level: Option<Level>,
    database: Database,
    routes: Vec<Route>,
    #[serde(default)]
    quotas: BTreeMap<String, (u32, f64)>,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Level {
    Debug,
    Info,
    Warn,
}

#[derive(Debug, Deserialize)]
struct Database {
    url: String,
    pool: Pool,
}

#[derive(Debug, Deserialize)]
struct Pool {
    size: u16,
    retry: Option<Retry>,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Retry {
    budget_ms: u32,
    max_attempts: u8,
}

#[derive(Debug, Deserialize)]
struct Route {
    when: Rule,
    action: Action,
    #[serde(flatten)]
    limits: Limits,
}

#[derive(Debug, Deserialize)]
struct Limits {
    timeout: u16,
    grace: u16,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Rule {
    All(Vec<Rule>),
    Not(Box<Rule>),
    Prefix(String),
    Always,
}

#[derive(Debug, Deserialize)]
#[serde(tag = "type", rename_all = "kebab-case")]
enum Action {
    Deny,
    Redirect { to: String },
    Proxy { upstreams: Vec<SocketAddr>, balance: Option<Balance> },
}

#[derive(Debug, Deserialize)]
#[serde(tag = "by", rename_all = "kebab-case")]
enum Balance {
    RoundRobin,
    Hash { header: String, buckets: u32 },
}

/// A config that would bring the service down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    /// The budget is divided by zero attempts, three sections down.
    NoAttempts,
    /// A variant inside a variant inside a variant: the negation of no rules.
    NotNothing,
    /// A variant inside a variant, both internally tagged, with no buckets.
    NoBuckets,
    /// Two flattened fields overflow when they are added.
    LongWait,
}

pub fn faults(config: &Config) -> Vec<Fault> {
    let mut faults = Vec::new();
    if let Some(Retry { max_attempts: 0, .. }) = config.database.pool.retry {
        faults.push(Fault::NoAttempts);
    }
    for Route { when, action, limits } in &config.routes {
        if matches!(when, Rule::Not(rule) if matches!(&**rule, Rule::All(rules) if rules.is_empty()))
        {
            faults.push(Fault::NotNothing);
        }
        if let Action::Proxy { balance: Some(Balance::Hash { buckets: 0, .. }), .. } = action {
            faults.push(Fault::NoBuckets);
        }
        if limits.timeout.checked_add(limits.grace).is_none() {
            faults.push(Fault::LongWait);
        }
    }
    faults
}
