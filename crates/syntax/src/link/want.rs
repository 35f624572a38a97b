//! What a place in an expression takes, and how messages name types.

use crate::{Scalar, Type};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Want {
    Formula,
    Integer,
    Number,
    Scalar,
    Array,
    ArrayOf(Scalar),
    MatrixOf(Scalar),
    Anything,
}

impl Want {
    /// What may be put where a `ty` belongs.
    pub fn fitting(ty: Type) -> Want {
        match ty {
            Type::Scalar(Scalar::Int) => Want::Integer,
            Type::Scalar(Scalar::Real) => Want::Number,
            Type::Scalar(Scalar::Bool) => Want::Formula,
            Type::Array(element) => Want::ArrayOf(element),
            Type::Matrix(element) => Want::MatrixOf(element),
        }
    }

    /// What may be compared with a `scalar`.
    pub fn like(scalar: Scalar) -> Want {
        if scalar == Scalar::Bool { Want::Formula } else { Want::Number }
    }

    pub fn admits(self, ty: Type) -> bool {
        match self {
            Want::Formula => ty == Type::BOOL,
            Want::Integer => ty == Type::INT,
            Want::Number => ty == Type::INT || ty == Type::REAL,
            Want::Scalar => !ty.is_array(),
            Want::Array => ty.is_array(),
            Want::ArrayOf(element) => ty == Type::Array(element),
            Want::MatrixOf(element) => ty == Type::Matrix(element),
            Want::Anything => true,
        }
    }

    pub fn describe(self) -> &'static str {
        match self {
            Want::Formula => "a formula",
            Want::Integer => "an integer",
            Want::Number => "a number",
            Want::Scalar | Want::Anything => "a single value",
            Want::Array => "a whole array",
            Want::ArrayOf(element) => describe(Type::Array(element)),
            Want::MatrixOf(element) => describe(Type::Matrix(element)),
        }
    }
}

pub(super) fn describe(ty: Type) -> &'static str {
    match ty {
        Type::Scalar(Scalar::Int) => "an integer",
        Type::Scalar(Scalar::Real) => "a real",
        Type::Scalar(Scalar::Bool) => "a boolean",
        Type::Array(Scalar::Int) => "an array of integers",
        Type::Array(Scalar::Real) => "an array of reals",
        Type::Array(Scalar::Bool) => "an array of booleans",
        Type::Matrix(Scalar::Int) => "a matrix of integers",
        Type::Matrix(Scalar::Real) => "a matrix of reals",
        Type::Matrix(Scalar::Bool) => "a matrix of booleans",
    }
}
