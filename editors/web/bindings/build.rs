//! Lets the page supply the memory, so that it can set a limit.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|architecture| architecture == "wasm32") {
        println!("cargo::rustc-link-arg=--import-memory");
        // It must fit in `INITIAL_PAGES` of ../src/workers/library.ts.
        println!("cargo::rustc-link-arg=-zstack-size={}", 8 << 20);
    }
}
