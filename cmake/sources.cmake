# The C++ files, relative to the repository's root.

# What users include.
set(bioroute_headers
    ns3-module/helper/bioroute-fast-wifi-helper.h
    ns3-module/helper/bioroute-helper.h
    ns3-module/model/bioroute-compat.h
    ns3-module/model/bioroute-protocols.h
    ns3-module/model/bioroute-queue-disc.h
    ns3-module/model/bioroute-routing-protocol.h
)

file(GLOB bioroute_sources CONFIGURE_DEPENDS RELATIVE ${bioroute_root}
     ${bioroute_root}/ns3-module/helper/*.cc ${bioroute_root}/ns3-module/model/*.cc
)
file(GLOB bioroute_scenario_sources CONFIGURE_DEPENDS RELATIVE ${bioroute_root}
     ${bioroute_root}/ns3-module/scenario/*.cc
)
file(GLOB bioroute_test_sources CONFIGURE_DEPENDS RELATIVE ${bioroute_root}
     ${bioroute_root}/ns3-module/test/bioroute-*.cc
)
file(GLOB bioroute_scenario_test_sources CONFIGURE_DEPENDS RELATIVE ${bioroute_root}
     ${bioroute_root}/ns3-module/test/scenario/*.cc
)

# The ns-3 modules that each part needs.
set(bioroute_ns3_modules
    internet wifi traffic-control bridge spectrum antenna energy propagation mobility network
    stats core
)
# Nearly every script needs these too, so the package brings them along if ns-3 has them.
set(bioroute_script_ns3_modules applications flow-monitor aodv olsr)
set(bioroute_scenario_ns3_modules aodv olsr dsdv dsr)
set(bioroute_test_ns3_modules aodv config-store csma flow-monitor point-to-point)
# Some cases run only where ns-3 has these. Each one found defines BIOROUTE_TEST_<NAME>.
set(bioroute_optional_test_ns3_modules netanim wave)
