// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-generic-protocol.h"

#include "bioroute-attributes.h"

#include "ns3/abort.h"

#include <cctype>

namespace ns3::bioroute
{

namespace
{

/// \return ns3::bioroute::MyAnts for my-ants
std::string
GetTypeName(const std::string& protocol)
{
    std::string name = "ns3::bioroute::";
    bool startsWord = true;
    for (const char letter : protocol)
    {
        if (letter != '-')
        {
            name += startsWord ? static_cast<char>(std::toupper(letter)) : letter;
        }
        startsWord = letter == '-';
    }
    return name;
}

} // namespace

GenericProtocol::GenericProtocol()
    : RoutingProtocol("")
{
}

TypeId
GenericProtocol::GetTypeFor(const std::string& protocol)
{
    const std::string base(GetProtocolInfo(protocol).base);
    if (const auto type = FindProtocolType(base))
    {
        return *type;
    }
    const std::string name = GetTypeName(base);
    TypeId taken;
    NS_ABORT_MSG_IF(TypeId::LookupByNameFailSafe(name, &taken),
                    "bioroute: the name `" << base << "` clashes with the TypeId " << name
                                           << "; choose another NAME");
    return MakeTypeId<GenericProtocol>(name, base);
}

void
GenericProtocol::NotifyConstructionCompleted()
{
    LearnProtocol();
    RoutingProtocol::NotifyConstructionCompleted();
}

} // namespace ns3::bioroute
