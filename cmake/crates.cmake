# Builds users' crates into the module.
#
# A program can hold only one Rust static library. So a small crate is written here, which depends
# on the bridge and on the users' crates, and cargo builds that in place of the bridge.

# Adds the protocols that the crate in `folder` lists as `pub static PROTOCOLS`.
function(bioroute_add_crate folder)
  get_filename_component(folder "${folder}" REALPATH)
  get_filename_component(root "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/.." REALPATH)
  _bioroute_read_package("${folder}" package)
  string(JSON name GET "${package}" name)
  _bioroute_default_features("${package}" features)
  _bioroute_find_origin("${package}" "${root}" url)
  set_property(TARGET bioroute-rust APPEND PROPERTY BIOROUTE_NAMES ${name})
  set_property(TARGET bioroute-rust APPEND PROPERTY BIOROUTE_URLS ${url})
  set_property(TARGET bioroute-rust APPEND_STRING PROPERTY BIOROUTE_DEPENDENCIES
               "${name} = { path = \"${folder}\", default-features = false, features = [${features}] }\n"
  )

  get_target_property(output bioroute-rust BINARY_DIR)
  set(output ${output}/crates)
  _bioroute_write_crate("${output}" "${root}")
  # Cargo keeps the versions in this file, and adds what it lacks.
  if(EXISTS "${folder}/Cargo.lock")
    configure_file("${folder}/Cargo.lock" "${output}/Cargo.lock" COPYONLY)
  else()
    configure_file("${root}/Cargo.lock" "${output}/Cargo.lock" COPYONLY)
  endif()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${folder}/Cargo.toml")
  set_target_properties(
    bioroute-rust PROPERTIES BIOROUTE_ARCHIVE libbioroute_crates.a
                             BIOROUTE_CARGO_ARGUMENTS "--manifest-path=${output}/Cargo.toml"
  )
endfunction()

# Sets `result` to cargo's description of the crate in `folder`, in JSON.
function(_bioroute_read_package folder result)
  execute_process(
    COMMAND ${BIOROUTE_CARGO} read-manifest --manifest-path "${folder}/Cargo.toml"
    OUTPUT_VARIABLE package ERROR_VARIABLE complaint RESULT_VARIABLE status
  )
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "bioroute cannot read a crate in ${folder}: ${complaint}")
  endif()
  set(${result} "${package}" PARENT_SCOPE)
endfunction()

# Sets `result` to the default features but `command`, each quoted and followed by a comma.
function(_bioroute_default_features package result)
  string(JSON defaults ERROR_VARIABLE absent GET "${package}" features default)
  string(REGEX MATCHALL "\"[^\"]+\"" defaults "${defaults}")
  list(FILTER defaults EXCLUDE REGEX "^\"command\"$|[:/]")
  list(TRANSFORM defaults APPEND ",")
  list(JOIN defaults " " defaults)
  set(${result} "${defaults}" PARENT_SCOPE)
endfunction()

# Sets `result` to the git URL from which the crate takes bioroute, or to nothing if that is `root`.
function(_bioroute_find_origin package root result)
  string(JSON count LENGTH "${package}" dependencies)
  foreach(index RANGE ${count})
    string(JSON dependency ERROR_VARIABLE absent GET "${package}" dependencies ${index})
    string(JSON name ERROR_VARIABLE absent GET "${dependency}" name)
    if(name STREQUAL "bioroute-core")
      string(JSON source GET "${dependency}" source)
      string(JSON path ERROR_VARIABLE absent GET "${dependency}" path)
      get_filename_component(path "${path}" REALPATH)
      if(source MATCHES "^git\\+([^?#]+)")
        set(${result} "${CMAKE_MATCH_1}" PARENT_SCOPE)
        return()
      elseif(path STREQUAL "${root}/rust-core")
        set(${result} "" PARENT_SCOPE)
        return()
      endif()
    endif()
  endforeach()
  string(JSON name GET "${package}" name)
  message(FATAL_ERROR "The crate ${name} must depend on bioroute-core, by a git URL or by the "
                      "path ${root}/rust-core."
  )
endfunction()

# Writes the crate that joins the bridge and all crates added so far.
function(_bioroute_write_crate output root)
  get_property(dependencies TARGET bioroute-rust PROPERTY BIOROUTE_DEPENDENCIES)
  get_property(lists TARGET bioroute-rust PROPERTY BIOROUTE_NAMES)
  get_property(urls TARGET bioroute-rust PROPERTY BIOROUTE_URLS)
  string(REGEX MATCHALL "[^ ,;]+" features "linked-crates ${BIOROUTE_CARGO_FEATURES}")
  list(JOIN features "\", \"" features)
  # The Rust and the C++ must be of one release, so this checkout takes the place of any other.
  set(patches "")
  list(REMOVE_DUPLICATES urls)
  foreach(url ${urls})
    string(APPEND patches "[patch.\"${url}\"]\nbioroute-core = { path = \"${root}/rust-core\" }\n")
  endforeach()
  file(CONFIGURE OUTPUT "${output}/Cargo.toml" @ONLY CONTENT [=[
[package]
name = "bioroute-crates"
edition = "2024"

[lib]
path = "lib.rs"
crate-type = ["staticlib"]

[workspace]

[dependencies]
bioroute-bridge = { path = "@root@/cxx-bridge", features = ["@features@"] }
bioroute-core = { path = "@root@/rust-core" }
@dependencies@
@patches@]=]
  )
  string(REPLACE "-" "_" lists "${lists}")
  list(TRANSFORM lists APPEND "::PROTOCOLS")
  list(JOIN lists ", " lists)
  file(CONFIGURE OUTPUT "${output}/lib.rs" @ONLY CONTENT [=[
extern crate bioroute_bridge;

#[unsafe(no_mangle)]
fn bioroute_linked_protocols() -> Vec<&'static bioroute_core::registry::Descriptor> {
    [@lists@].into_iter().flatten().collect()
}
]=]
  )
endfunction()
