# Checks the ns-3 release, and writes bioroute-config.h into a folder of ns-3 headers.
function(bioroute_write_config ns3_version folder)
  if(ns3_version MATCHES "^3\\.([0-9]+)")
    set(ns3_minor ${CMAKE_MATCH_1})
  elseif(ns3_version MATCHES "^3-dev")
    set(ns3_minor 999)
  else()
    set(ns3_minor 0)
  endif()
  if(ns3_minor LESS 37)
    message(FATAL_ERROR
            "bioroute needs ns-3.37 or later, but found ns-3 \"${ns3_version}\". Install Debian "
            "12's libns3-dev, or name a newer ns-3 with -DCMAKE_PREFIX_PATH=<its prefix>."
    )
  endif()
  configure_file(${bioroute_root}/cmake/bioroute-config.h.in ${folder}/bioroute-config.h @ONLY)
endfunction()
