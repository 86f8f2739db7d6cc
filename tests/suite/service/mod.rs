//! `directrix serve`, started for real on a free port of loopback. No test relies on how long anything takes.

mod access;
mod http;
mod limits;
mod load;
mod models;
mod operations;
mod results;
mod server;
