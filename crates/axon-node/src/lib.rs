//! The Node binding: conversion only, one module per core crate. `ts/native` keeps it private.

pub mod backtest;
pub mod data;
pub mod env;
pub mod features;
pub mod inference;
pub mod learn;
pub mod portfolio;
pub mod rl;
pub mod support;
pub mod synthetic;
pub mod universe;
pub mod walk_forward;
