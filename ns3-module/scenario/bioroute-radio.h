// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_RADIO_H
#define BIOROUTE_RADIO_H

/**
 * \file
 * \ingroup bioroute
 * Ad hoc 802.11 with a given range.
 */

#include "bioroute-bridge/src/scenario.rs.h"
#include "bioroute-failures.h"

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

namespace ns3::bioroute
{

/// \param radio the settings to make ns-3's defaults, all but the power
void SetRadioDefaults(const ffi::Radio& radio);

/**
 * Set the default power at which a frame is just detected at the given range.
 * \param radio the settings
 */
void CalibratePower(const ffi::Radio& radio);

/**
 * \param scenario the scenario
 * \param nodes its nodes
 * \param failures cuts failed nodes off
 * \param stream the first random stream to use
 * \return a device for each node
 */
NetDeviceContainer InstallRadios(const ffi::Scenario& scenario,
                                 const NodeContainer& nodes,
                                 Ptr<Failures> failures,
                                 int64_t stream);

} // namespace ns3::bioroute

#endif // BIOROUTE_RADIO_H
