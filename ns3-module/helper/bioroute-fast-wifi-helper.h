// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_FAST_WIFI_HELPER_H
#define BIOROUTE_FAST_WIFI_HELPER_H

#include "ns3/yans-wifi-helper.h"

namespace ns3
{

/**
 * \ingroup bioroute
 * Takes the place of YansWifiPhyHelper in any script, and gives the same results sooner, up to the
 * rounding of moving nodes' positions. It works with every routing protocol. docs/performance.md
 * gives the gain and the limits.
 */
class FastYansWifiPhyHelper : public YansWifiPhyHelper
{
  public:
    FastYansWifiPhyHelper();
};

} // namespace ns3

#endif // BIOROUTE_FAST_WIFI_HELPER_H
