//! Generates and compiles the C++ side of the bridge.

fn main() {
    cxx_build::bridges(["src/ffi.rs", "src/scenario.rs"])
        .std("c++17")
        .compile("bioroute_bridge_cxx");
    println!("cargo::rerun-if-changed=src/ffi.rs");
    println!("cargo::rerun-if-changed=src/scenario.rs");

    // The command's build script reads this as DEP_BIOROUTE_BRIDGE_INCLUDE.
    let out = std::env::var("OUT_DIR").expect("cargo sets OUT_DIR");
    println!("cargo::metadata=include={out}/cxxbridge/include");
}
