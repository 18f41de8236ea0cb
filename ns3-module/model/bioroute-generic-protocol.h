// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_GENERIC_PROTOCOL_H
#define BIOROUTE_GENERIC_PROTOCOL_H

#include "ns3/bioroute-routing-protocol.h"

namespace ns3::bioroute
{

/**
 * \ingroup bioroute
 * Runs any protocol that has no class of its own. Internal.
 *
 * Each such protocol has a TypeId. They share this class, since ns-3 passes a constructor nothing,
 * and an object learns its protocol from the TypeId that its factory gives it.
 */
class GenericProtocol : public RoutingProtocol
{
  public:
    GenericProtocol();

    /**
     * \param protocol a name in the Rust registry; any other stops the program
     * \return the TypeId of that protocol or of its base, which is made now if there is none
     */
    static TypeId GetTypeFor(const std::string& protocol);

  protected:
    void NotifyConstructionCompleted() override;
};

} // namespace ns3::bioroute

#endif // BIOROUTE_GENERIC_PROTOCOL_H
