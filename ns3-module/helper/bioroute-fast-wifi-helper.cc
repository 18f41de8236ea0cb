// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-fast-wifi-helper.h"

#include "../model/bioroute-fast-phy.h"

namespace ns3
{

FastYansWifiPhyHelper::FastYansWifiPhyHelper()
{
    BIOROUTE_PHY_FACTORIES.at(0).SetTypeId(bioroute::FastYansWifiPhy::GetTypeId());
}

} // namespace ns3
