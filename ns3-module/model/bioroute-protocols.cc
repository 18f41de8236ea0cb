// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-protocols.h"

namespace ns3::bioroute
{

NS_OBJECT_ENSURE_REGISTERED(Maras);

TypeId
Maras::GetTypeId()
{
    static TypeId tid = MakeTypeId<Maras>("ns3::bioroute::Maras", "maras");
    return tid;
}

Maras::Maras()
    : RoutingProtocol("maras")
{
}

} // namespace ns3::bioroute
