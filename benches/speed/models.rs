//! Typed models of twitter.json, citm_catalog.json and canada.json, and of a 1 KB config. Fields that
//! are always null in the data are `Option<String>`.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// Declares structs with public fields and the common derives.
macro_rules! models {
    ($($(#[$m:meta])* struct $name:ident { $($(#[$fm:meta])* $f:ident: $t:ty),* $(,)? })*) => {$(
        #[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
        $(#[$m])*
        pub struct $name { $($(#[$fm])* pub $f: $t),* }
    )*};
}

// twitter.json: string-heavy, wide structs, much non-ASCII text. Fields are in file order.
models! {
    struct Twitter { statuses: Vec<Status>, search_metadata: SearchMetadata }
    struct SearchMetadata {
        completed_in: f64, max_id: u64, max_id_str: String, next_results: String, query: String,
        refresh_url: String, count: u32, since_id: u64, since_id_str: String,
    }
    struct Status {
        metadata: StatusMetadata, created_at: String, id: u64, id_str: String, text: String,
        source: String, truncated: bool,
        in_reply_to_status_id: Option<u64>, in_reply_to_status_id_str: Option<String>,
        in_reply_to_user_id: Option<u64>, in_reply_to_user_id_str: Option<String>,
        in_reply_to_screen_name: Option<String>, user: User,
        geo: Option<String>, coordinates: Option<String>, place: Option<String>,
        contributors: Option<String>, retweeted_status: Option<Box<Status>>,
        retweet_count: u32, favorite_count: u32, entities: StatusEntities,
        favorited: bool, retweeted: bool, possibly_sensitive: Option<bool>, lang: String,
    }
    struct StatusMetadata { result_type: String, iso_language_code: String }
    struct User {
        id: u64, id_str: String, name: String, screen_name: String, location: String,
        description: String, url: Option<String>, entities: UserEntities, protected: bool,
        followers_count: u32, friends_count: u32, listed_count: u32, created_at: String,
        favourites_count: u32, utc_offset: Option<i32>, time_zone: Option<String>,
        geo_enabled: bool, verified: bool, statuses_count: u32, lang: String,
        contributors_enabled: bool, is_translator: bool, is_translation_enabled: bool,
        profile_background_color: String, profile_background_image_url: String,
        profile_background_image_url_https: String, profile_background_tile: bool,
        profile_image_url: String, profile_image_url_https: String,
        profile_banner_url: Option<String>, profile_link_color: String,
        profile_sidebar_border_color: String, profile_sidebar_fill_color: String,
        profile_text_color: String, profile_use_background_image: bool, default_profile: bool,
        default_profile_image: bool, following: bool, follow_request_sent: bool,
        notifications: bool,
    }
    struct UserEntities { url: Option<Links>, description: Links }
    struct Links { urls: Vec<Link> }
    struct Link { url: String, expanded_url: String, display_url: String, indices: (u32, u32) }
    struct StatusEntities {
        hashtags: Vec<Tag>, symbols: Vec<Tag>, urls: Vec<Link>, user_mentions: Vec<Mention>,
        media: Option<Vec<Media>>,
    }
    struct Tag { text: String, indices: (u32, u32) }
    struct Mention {
        screen_name: String, name: String, id: u64, id_str: String, indices: (u32, u32),
    }
    struct Media {
        id: u64, id_str: String, indices: (u32, u32), media_url: String, media_url_https: String,
        url: String, display_url: String, expanded_url: String,
        #[serde(rename = "type")] kind: String,
        sizes: MediaSizes, source_status_id: Option<u64>, source_status_id_str: Option<String>,
    }
    struct MediaSizes { medium: MediaSize, small: MediaSize, thumb: MediaSize, large: MediaSize }
    struct MediaSize { w: u32, h: u32, resize: String }
}

/// Ids are map keys as strings, as in the file, so that every format can carry them.
pub type ById<T> = BTreeMap<String, T>;

// citm_catalog.json: many tiny structs, nine-digit integers, empty lists.
models! {
    #[serde(rename_all = "camelCase")]
    struct Citm {
        area_names: ById<String>, audience_sub_category_names: ById<String>,
        block_names: ById<String>, events: ById<Event>, performances: Vec<Performance>,
        seat_category_names: ById<String>, sub_topic_names: ById<String>,
        subject_names: ById<String>, topic_names: ById<String>, topic_sub_topics: ById<Vec<u32>>,
        venue_names: ById<String>,
    }
    #[serde(rename_all = "camelCase")]
    struct Event {
        description: Option<String>, id: u32, logo: Option<String>, name: String,
        sub_topic_ids: Vec<u32>, subject_code: Option<String>, subtitle: Option<String>,
        topic_ids: Vec<u32>,
    }
    #[serde(rename_all = "camelCase")]
    struct Performance {
        event_id: u32, id: u32, logo: Option<String>, name: Option<String>, prices: Vec<Price>,
        seat_categories: Vec<SeatCategory>, seat_map_image: Option<String>, start: u64,
        venue_code: String,
    }
    #[serde(rename_all = "camelCase")]
    struct Price { amount: u32, audience_sub_category_id: u32, seat_category_id: u32 }
    #[serde(rename_all = "camelCase")]
    struct SeatCategory { areas: Vec<Area>, seat_category_id: u32 }
    #[serde(rename_all = "camelCase")]
    struct Area { area_id: u32, block_ids: Vec<u32> }
}

// canada.json: 111,126 floats in pairs.
models! {
    struct Canada { #[serde(rename = "type")] kind: String, features: Vec<Feature> }
    struct Feature {
        #[serde(rename = "type")] kind: String, properties: Properties, geometry: Geometry,
    }
    struct Properties { name: String }
    struct Geometry { #[serde(rename = "type")] kind: String, coordinates: Vec<Vec<(f64, f64)>> }
}

// A typical application config.
models! {
    struct Config {
        name: String, version: String, debug: bool, server: Server, database: Database,
        logging: Logging, upstreams: Vec<Upstream>, features: BTreeMap<String, bool>,
        allowed_origins: Vec<String>, banner: String,
    }
    struct Server { host: String, port: u16, workers: u32, timeout_secs: f64, tls: Option<Tls> }
    struct Tls { cert_path: String, key_path: String }
    struct Database {
        url: String, pool_min: u32, pool_max: u32, replica_url: Option<String>,
        retry_backoff_ms: Vec<u32>,
    }
    struct Logging { level: Level, file: String, max_bytes: u64, sample_rate: f64 }
    struct Upstream { name: String, url: String, weight: f64, retries: u8, enabled: bool }
}

#[derive(Serialize, Deserialize, PartialEq, Debug, Clone, Copy)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    Error,
    Warn,
    Info,
    Debug,
}

impl Config {
    /// About 1 KB as minified JSON.
    pub fn sample() -> Config {
        let upstream = |name: &str, weight, retries, enabled| Upstream {
            name: name.into(),
            url: format!("https://{name}.example.com/api/v2"),
            weight,
            retries,
            enabled,
        };
        let features = [("dark_mode", true), ("gift_cards", false), ("new_checkout", true)];
        Config {
            name: "order-service".into(),
            version: "2.14.1".into(),
            debug: false,
            server: Server {
                host: "localhost".into(),
                port: 8443,
                workers: 16,
                timeout_secs: 2.5,
                tls: Some(Tls {
                    cert_path: "/etc/orders/tls/cert.pem".into(),
                    key_path: "/etc/orders/tls/key.pem".into(),
                }),
            },
            database: Database {
                url: "postgres://db.example.com:5432/orders".into(),
                pool_min: 4,
                pool_max: 64,
                replica_url: None,
                retry_backoff_ms: vec![50, 200, 1000, 5000],
            },
            logging: Logging {
                level: Level::Info,
                file: "/var/log/orders/service.log".into(),
                max_bytes: 104_857_600,
                sample_rate: 0.05,
            },
            upstreams: vec![
                upstream("billing", 0.6, 3, true),
                upstream("inventory", 0.25, 2, true),
                upstream("shipping", 0.15, 5, false),
            ],
            features: features.iter().map(|&(k, v)| (k.into(), v)).collect(),
            allowed_origins: vec!["https://example.com".into(), "https://shop.example.com".into()],
            banner: "Welcome to \"Orders\".\nMaintenance: Sundays 02:00–03:00 UTC.".into(),
        }
    }
}
