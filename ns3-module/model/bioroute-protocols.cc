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

NS_OBJECT_ENSURE_REGISTERED(Sahr);

TypeId
Sahr::GetTypeId()
{
    static TypeId tid = MakeTypeId<Sahr>("ns3::bioroute::Sahr", "sahr");
    return tid;
}

Sahr::Sahr()
    : RoutingProtocol("sahr")
{
}

NS_OBJECT_ENSURE_REGISTERED(AntHocNet);

TypeId
AntHocNet::GetTypeId()
{
    static TypeId tid = MakeTypeId<AntHocNet>("ns3::bioroute::AntHocNet", "anthocnet");
    return tid;
}

AntHocNet::AntHocNet()
    : RoutingProtocol("anthocnet")
{
}

NS_OBJECT_ENSURE_REGISTERED(Aodv);

TypeId
Aodv::GetTypeId()
{
    static TypeId tid = MakeTypeId<Aodv>("ns3::bioroute::Aodv", "aodv-std");
    return tid;
}

Aodv::Aodv()
    : RoutingProtocol("aodv-std")
{
}

} // namespace ns3::bioroute
