//! Exact numbers that cost no allocation while they are small.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Pow, Signed, ToPrimitive, Zero};

/// An integer or a fraction of any size.
#[derive(Clone, PartialEq, Eq)]
pub struct Number(Repr);

#[derive(Clone, PartialEq, Eq)]
enum Repr {
    Small(i64),
    /// In lowest terms, with a denominator above one.
    Fraction(i32, i32),
    /// Never a value that the others can hold.
    Big(Arc<BigRational>),
}
use Repr::{Big, Fraction, Small};

impl Number {
    /// Proofs compute with no larger numbers: about 20,000 digits.
    pub const MOST_BITS: u64 = 1 << 16;
    pub const ZERO: Number = Number(Small(0));
    pub const ONE: Number = Number(Small(1));

    /// Reads `12`, `-3.25` or `7/2`.
    pub fn parse(text: &str) -> Option<Number> {
        if let Ok(small) = text.parse::<i64>() {
            return Some(small.into());
        }
        if let Some((above, below)) = text.split_once('/') {
            return if below.contains('/') {
                None
            } else {
                Number::parse(above)?.ratio(&Number::parse(below)?)
            };
        }
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let digits = [whole, fraction].concat();
        if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let size = BigRational::new(digits.parse().ok()?, BigInt::from(10).pow(fraction.len()));
        Some(if text.starts_with('-') { -size } else { size }.into())
    }

    fn big(&self) -> BigRational {
        match &self.0 {
            Small(small) => BigRational::from_integer((*small).into()),
            Fraction(above, below) => BigRational::new_raw((*above).into(), (*below).into()),
            Big(big) => (**big).clone(),
        }
    }

    /// Numerator and denominator, if they are so small that products of them, and sums of two such, fit.
    fn parts(&self) -> Option<(i128, i128)> {
        match self.0 {
            Small(small) => Some((small.into(), 1)),
            Fraction(above, below) => Some((above.into(), below.into())),
            Big(_) => None,
        }
    }

    /// `below` is not zero.
    fn of_parts(above: i128, below: i128) -> Number {
        let divisor = above.gcd(&below) * below.signum();
        let (above, below) = (above / divisor, below / divisor);
        match (i32::try_from(above), i32::try_from(below)) {
            (_, Ok(1)) if let Ok(small) = i64::try_from(above) => Number(Small(small)),
            (Ok(above), Ok(below)) => Number(Fraction(above, below)),
            _ => Number(Big(Arc::new(BigRational::new_raw(above.into(), below.into())))),
        }
    }

    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Small(small) => Some(small),
            Fraction(..) | Big(_) => None,
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self.0, Small(0))
    }

    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Small(small) => *small < 0,
            Fraction(above, _) => *above < 0,
            Big(big) => big.is_negative(),
        }
    }

    pub fn is_positive(&self) -> bool {
        !self.is_negative() && !self.is_zero()
    }

    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Small(_) => true,
            Fraction(..) => false,
            Big(big) => big.is_integer(),
        }
    }

    /// How much room it takes.
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Small(small) => u64::from(64 - small.unsigned_abs().leading_zeros()),
            Fraction(above, below) => u64::from(above.unsigned_abs().ilog2() + below.ilog2() + 1),
            Big(big) => big.numer().bits() + big.denom().bits() - 1,
        }
    }

    pub fn abs(&self) -> Number {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub fn floor(&self) -> Number {
        match &self.0 {
            Small(_) => self.clone(),
            Fraction(above, below) => i64::from(above.div_euclid(*below)).into(),
            Big(big) => big.floor().into(),
        }
    }

    pub fn ceil(&self) -> Number {
        -&(-self).floor()
    }

    pub fn denominator(&self) -> Number {
        match &self.0 {
            Small(_) => Number::ONE,
            Fraction(_, below) => i64::from(*below).into(),
            Big(big) => big.denom().clone().into(),
        }
    }

    /// The exact quotient, unless `divisor` is zero.
    pub fn ratio(&self, divisor: &Number) -> Option<Number> {
        match (&self.0, &divisor.0) {
            (_, Small(0)) => None,
            (Small(a), Small(b)) if a.checked_rem(*b) == Some(0) => Some((a / b).into()),
            _ if let Some(((a, b), (c, d))) = self.parts().zip(divisor.parts()) => {
                Some(Number::of_parts(a * d, b * c))
            }
            _ => Some((self.big() / divisor.big()).into()),
        }
    }

    /// Euclidean division of integers: the remainder is never negative.
    pub fn div_rem(&self, divisor: &Number) -> Option<(Number, Number)> {
        if let (Small(a), Small(b)) = (&self.0, &divisor.0)
            && let Some(quotient) = a.checked_div_euclid(*b)
        {
            return Some((quotient.into(), a.rem_euclid(*b).into()));
        }
        if divisor.is_zero() {
            return None;
        }
        let (quotient, remainder) = self.big().numer().div_mod_floor(divisor.abs().big().numer());
        Some((if divisor.is_negative() { -quotient } else { quotient }.into(), remainder.into()))
    }

    /// Of integers; never negative.
    pub fn gcd(&self, other: &Number) -> Number {
        if let (Small(a), Small(b)) = (&self.0, &other.0)
            && let Ok(small) = i64::try_from(a.unsigned_abs().gcd(&b.unsigned_abs()))
        {
            return small.into();
        }
        self.big().numer().gcd(other.big().numer()).into()
    }

    /// `None` when `exponent` is not natural, or the result would take more than about `max_bits`.
    pub fn pow(&self, exponent: &Number, max_bits: u64) -> Option<Number> {
        if exponent.is_negative() || !exponent.is_integer() {
            return None;
        }
        match self.0 {
            _ if exponent.is_zero() => Some(Number::ONE),
            Small(0 | 1) => Some(self.clone()),
            Small(-1) => Some(if exponent.big().numer().is_even() { 1 } else { -1 }.into()),
            Small(_) | Fraction(..) | Big(_) => {
                let exponent = u32::try_from(exponent.to_i64()?).ok()?;
                let fits = (self.bits() - 1).max(1).saturating_mul(exponent.into()) <= max_bits;
                fits.then(|| self.big().pow(exponent).into())
            }
        }
    }

    /// The nearest double.
    pub fn to_f64(&self) -> f64 {
        self.big().to_f64().unwrap_or(f64::NAN)
    }

    fn combine(
        &self,
        other: &Number,
        integers: fn(&BigInt, &BigInt) -> BigInt,
        fractions: fn(BigRational, BigRational) -> BigRational,
    ) -> Number {
        let (a, b) = (self.big(), other.big());
        // Fractions reduce by a gcd at every step, which long integers cannot afford.
        if a.is_integer() && b.is_integer() {
            integers(a.numer(), b.numer()).into()
        } else {
            fractions(a, b).into()
        }
    }
}

impl From<i64> for Number {
    fn from(small: i64) -> Number {
        Number(Small(small))
    }
}

impl From<BigInt> for Number {
    fn from(big: BigInt) -> Number {
        BigRational::from_integer(big).into()
    }
}

impl From<BigRational> for Number {
    fn from(big: BigRational) -> Number {
        match (big.numer().to_i32(), big.denom().to_i32()) {
            (_, Some(1)) if let Some(small) = big.numer().to_i64() => Number(Small(small)),
            (Some(above), Some(below)) => Number(Fraction(above, below)),
            _ => Number(Big(Arc::new(big))),
        }
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $checked:ident, $numerator:expr) => {
        impl $trait for &Number {
            type Output = Number;
            #[inline]
            fn $method(self, other: &Number) -> Number {
                if let (Small(a), Small(b)) = (&self.0, &other.0)
                    && let Some(small) = a.$checked(*b)
                {
                    return Number(Small(small));
                }
                if let Some((a, b)) = self.parts().zip(other.parts()) {
                    return Number::of_parts($numerator(a, b), a.1 * b.1);
                }
                self.combine(other, |a, b| a.$method(b), |a, b| a.$method(b))
            }
        }
    };
}
operator!(Add, add, checked_add, |(a, b), (c, d)| a * d + c * b);
operator!(Sub, sub, checked_sub, |(a, b), (c, d)| a * d - c * b);
operator!(Mul, mul, checked_mul, |(a, _), (c, _)| a * c);

impl Neg for &Number {
    type Output = Number;
    fn neg(self) -> Number {
        &Number::ZERO - self
    }
}

/// `BigRational` would hash a continued fraction, with a division and a stack frame for every few bits.
impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match &self.0 {
            Small(small) => (0u8, small).hash(state),
            Fraction(above, below) => (1u8, above, below).hash(state),
            Big(big) => (2u8, big.numer(), big.denom()).hash(state),
        }
    }
}

impl Ord for Number {
    #[inline]
    fn cmp(&self, other: &Number) -> Ordering {
        match (&self.0, &other.0) {
            (Small(a), Small(b)) => a.cmp(b),
            _ if let Some(((a, b), (c, d))) = self.parts().zip(other.parts()) => (a * d).cmp(&(c * b)),
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Number) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// As a decimal where that is exact, else as a fraction.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_DECIMALS: usize = 30;
        let big = match &self.0 {
            Small(small) => return write!(f, "{small}"),
            Big(big) if big.is_integer() => return write!(f, "{}", big.numer()),
            Fraction(..) | Big(_) => self.big(),
        };
        let mut scale = BigInt::one();
        for places in 1..=MOST_DECIMALS {
            scale *= 10;
            if (&scale % big.denom()).is_zero() {
                let (whole, decimals) = (big.numer().abs() * &scale / big.denom()).div_rem(&scale);
                let sign = if big.is_negative() { "-" } else { "" };
                return write!(f, "{sign}{whole}.{:0>places$}", decimals.to_string());
            }
        }
        write!(f, "{}/{}", big.numer(), big.denom())
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Number {
        Number::parse(text).unwrap()
    }

    #[test]
    fn division_is_euclidean_at_every_size() {
        for (a, b, quotient, remainder) in [
            ("-3", "2", "-2", "1"),
            ("-3", "-2", "2", "1"),
            ("3", "-2", "-1", "1"),
            ("-9223372036854775808", "-1", "9223372036854775808", "0"),
            ("-100000000000000000001", "-10", "10000000000000000001", "9"),
        ] {
            assert_eq!(number(a).div_rem(&number(b)), Some((number(quotient), number(remainder))));
        }
        assert_eq!(number("1").div_rem(&Number::ZERO), None);
    }

    #[test]
    fn every_representation_computes_alike() {
        let edges =
            ["0", "1", "-7", "1/2", "-5/3", "-2147483648/3", "2147483648/3", "1/2147483647", "1/2147483648"];
        let longest = ["9223372036854775807", "-9223372036854775808", "9223372036854775808"];
        let numbers: Vec<Number> = edges.into_iter().chain(longest).map(number).collect();
        for (a, b) in numbers.iter().flat_map(|a| numbers.iter().map(move |b| (a, b))) {
            let (x, y) = (a.big(), b.big());
            assert_eq!(
                [a + b, a - b, a * b, a.floor()],
                [&x + &y, &x - &y, &x * &y, x.floor()].map(Number::from)
            );
            assert_eq!(a.ratio(b), (!b.is_zero()).then(|| (&x / &y).into()));
            assert_eq!(a.cmp(b), x.cmp(&y));
        }
    }

    #[test]
    fn text_survives_a_round_trip() {
        for text in ["0", "-0.05", "12.5", "-1/3", "123456789012345678901234567890"] {
            assert_eq!(number(text).to_string(), text);
        }
        for text in ["", "-", ".", "1/0", "1_0", "1e3", "--1"] {
            assert_eq!(Number::parse(text), None, "{text}");
        }
    }

    #[test]
    fn a_huge_power_is_refused() {
        assert_eq!(number("9").pow(&number("387420489"), 1 << 16), None);
        assert_eq!(number("-1").pow(&number("100000000000000000001"), 64), Some(number("-1")));
    }
}
