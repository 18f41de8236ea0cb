// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_SCENARIO_H
#define BIOROUTE_SCENARIO_H

/**
 * \file
 * \ingroup bioroute
 * Builds and runs one scenario of the `bioroute` command. Nothing in this folder is installed.
 */

#include "bioroute-bridge/src/scenario.rs.h"

#include <functional>

namespace ns3::bioroute
{

/// What a caller can do during a run.
struct Hooks
{
    std::function<void()> beforeRun;        //!< Called once the network is built.
    std::function<void(double)> onProgress; //!< Called each simulated second, with the time.
    std::function<void()> afterRun;         //!< Called when the time is up.
};

/**
 * Run a scenario from start to end. It first destroys any earlier simulation, and resets ns-3's
 * attribute defaults. It leaves its own standing, since DSR in ns-3.37 can abort when destroyed.
 * \param scenario the scenario
 * \param hooks optional callbacks
 * \return what the probe measured
 * \throws std::invalid_argument if the protocol or an attribute is unknown
 */
ffi::Outcome Simulate(const ffi::Scenario& scenario, const Hooks& hooks = {});

} // namespace ns3::bioroute

#endif // BIOROUTE_SCENARIO_H
