// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_TEST_SCENARIO_H
#define BIOROUTE_TEST_SCENARIO_H

#include "../../model/bioroute-rust.h"
#include "../../scenario/bioroute-scenario.h"

#include <string>

namespace ns3::bioroute::test
{

/// \return the thesis's radio and traffic, from the first node to the last
inline ffi::Scenario
MakeScenario(const std::string& protocol, double duration, const rust::Vec<ffi::Point>& positions)
{
    ffi::Scenario scenario{};
    scenario.seed = 1;
    scenario.run = 1;
    scenario.duration = duration;
    scenario.positions = positions;
    scenario.radio.range = 510;
    scenario.radio.mode = scenario.radio.basic_mode = "DsssRate2Mbps";
    scenario.radio.sensitivity_dbm = -82;
    scenario.radio.static_arp = true;
    const auto last = static_cast<uint32_t>(positions.size() - 1);
    scenario.flows = {{0, last, 0.05, 0.1, 100, 1e6, ffi::FlowKind::Cbr}};
    scenario.protocol = protocol;
    return scenario;
}

/// \return the sums over all packets of a run
inline ffi::Counts
Count(const ffi::Outcome& outcome)
{
    return ffi::tally(AsSlice(outcome.packets));
}

} // namespace ns3::bioroute::test

#endif // BIOROUTE_TEST_SCENARIO_H
