//! What the versions of the strategy file share, as docs/strategies.md describes it. Fields may be added, and none may change.

use std::collections::BTreeMap;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value as Json;

use crate::geometry::{Rational, Value};

pub const NAME: &str = "wtgc-strategy";

/// What every version begins with.
#[derive(Deserialize)]
pub struct Header {
    pub format: Option<Json>,
    pub version: Option<Json>,
}

pub type ByClock = BTreeMap<String, Number>;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Player {
    Min,
    Max,
}

/// All but the move. Only version 2 has rows without a delay, or with `moves_left`.
#[derive(Serialize, Deserialize)]
pub struct Row {
    pub r#where: Vec<Constraint>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub moves_left: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub needs: Option<Affine>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lap: Option<Lap>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub delay: Option<Affine>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub approach: Option<Approach>,
}

#[derive(Serialize, Deserialize)]
pub struct Lap {
    pub number: usize,
    pub gain: Number,
    pub bottomless: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Approach {
    pub side: Side,
    pub limits: Vec<Affine>,
    pub loss: Number,
}

#[derive(Serialize, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    Earlier,
    Later,
}

#[derive(Serialize, Deserialize)]
pub struct Affine {
    pub coefficients: ByClock,
    pub constant: Number,
}

#[derive(Serialize, Deserialize)]
pub struct Constraint {
    pub coefficients: ByClock,
    pub op: Operator,
    pub constant: Number,
}

#[derive(Serialize, Deserialize)]
pub enum Operator {
    #[serde(rename = "<")]
    Less,
    #[serde(rename = "<=")]
    AtMost,
    #[serde(rename = "==")]
    Equal,
}

#[derive(Serialize, Deserialize)]
pub struct Piece {
    pub r#where: Vec<Constraint>,
    pub coefficients: ByClock,
    pub constant: Weight,
}

/// `"-43/3"`.
#[derive(PartialEq)]
pub struct Number(pub Rational);

/// A number, `"+inf"` or `"-inf"`.
pub struct Weight(pub Value);

fn fraction<E: Error>(text: &str) -> Result<Rational, E> {
    let is_plain = text.bytes().all(|byte| byte.is_ascii_digit() || b"-/".contains(&byte));
    text.parse().ok().filter(|_| is_plain).ok_or_else(|| E::custom("expected a fraction such as \"-43/3\""))
}

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Number, D::Error> {
        fraction(&String::deserialize(deserializer)?).map(Number)
    }
}

impl Serialize for Weight {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

impl<'de> Deserialize<'de> for Weight {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Weight, D::Error> {
        Ok(Weight(match String::deserialize(deserializer)?.as_str() {
            "+inf" => Value::PositiveInfinity,
            "-inf" => Value::NegativeInfinity,
            text => fraction::<D::Error>(text)?.into(),
        }))
    }
}
