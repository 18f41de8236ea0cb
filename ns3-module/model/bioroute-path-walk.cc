// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-path-walk.h"

#include "ns3/simulator.h"

#include <set>

namespace ns3::bioroute
{

bool
IsInquiry(Ptr<const Packet> packet, const Ipv4Header& header)
{
    return packet && packet->GetSize() == 0 && header.GetProtocol() == 0;
}

bool
ExtendWalk(const Interfaces& node, Ipv4Address destination, Ipv4Address nextHop)
{
    // All nodes share this. It is the tool's knowledge, and no protocol sees it.
    static struct
    {
        int64_t timeStep{-1};
        Ipv4Address destination;
        Ipv4Address nextHop;
        std::set<const Interfaces*> visited;
    } walk;

    const int64_t now = Now().GetTimeStep();
    if (walk.timeStep != now || walk.destination != destination || !node.IsOwn(walk.nextHop))
    {
        walk.visited.clear();
    }
    const bool isNew = walk.visited.insert(&node).second;
    walk.timeStep = isNew ? now : -1;
    walk.destination = destination;
    walk.nextHop = nextHop;
    return isNew;
}

} // namespace ns3::bioroute
