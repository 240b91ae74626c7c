use std::{io, path::Path};

/// The stable kind of a failure. `ts/errors.ts` documents each one and lists the same names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    InvalidOption,
    InvalidData,
    AmbiguousData,
    NotEnoughData,
    InvalidModel,
    InvalidState,
    UnsupportedVersion,
    LimitExceeded,
    NotFound,
    MissingDependency,
    Diverged,
    StrategyFailed,
    Aborted,
    Io,
    Internal,
}

impl Code {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::InvalidOption => "INVALID_OPTION",
            Self::InvalidData => "INVALID_DATA",
            Self::AmbiguousData => "AMBIGUOUS_DATA",
            Self::NotEnoughData => "NOT_ENOUGH_DATA",
            Self::InvalidModel => "INVALID_MODEL",
            Self::InvalidState => "INVALID_STATE",
            Self::UnsupportedVersion => "UNSUPPORTED_VERSION",
            Self::LimitExceeded => "LIMIT_EXCEEDED",
            Self::NotFound => "NOT_FOUND",
            Self::MissingDependency => "MISSING_DEPENDENCY",
            Self::Diverged => "DIVERGED",
            Self::StrategyFailed => "STRATEGY_FAILED",
            Self::Aborted => "ABORTED",
            Self::Io => "IO",
            Self::Internal => "INTERNAL",
        }
    }
}

/// A failure whose message names the cause, the place and the remedy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    pub code: Code,
    pub message: String,
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    #[cold]
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        Self { code, message: message.into() }
    }

    /// A failed read or write of `path`.
    pub fn io(path: &Path, cause: &io::Error) -> Self {
        // Windows says "access denied" of a folder that is opened as a file.
        let kind = match cause.kind() {
            io::ErrorKind::PermissionDenied if cfg!(windows) && path.is_dir() => {
                io::ErrorKind::IsADirectory
            }
            kind => kind,
        };
        let path = path.display();
        match kind {
            io::ErrorKind::NotFound => Self::new(
                Code::NotFound,
                format!("{path}: no such file or folder. Check the path."),
            ),
            io::ErrorKind::IsADirectory => {
                Self::new(Code::InvalidOption, format!("{path} is a folder. Give a file's path."))
            }
            _ => Self::new(Code::Io, format!("{path}: {cause}")),
        }
    }

    /// Puts the place (a file, a line, an option) in front of the message.
    #[must_use]
    pub fn at(self, place: impl std::fmt::Display) -> Self {
        Self::new(self.code, format!("{place}: {}", self.message))
    }
}

/// Builds an [`Error`]: `error!(InvalidData, "line {line}: ...")`.
#[macro_export]
macro_rules! error {
    ($code:ident, $($message:tt)+) => {
        $crate::Error::new($crate::Code::$code, format!($($message)+))
    };
}

/// Returns an [`Error`] unless the condition holds. A comparison with NaN does not hold.
#[macro_export]
macro_rules! ensure {
    ($condition:expr, $code:ident, $($message:tt)+) => {{
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error!($code, $($message)+));
        }
    }};
}
