// SPDX-License-Identifier: GPL-2.0-only

#ifndef GRADIENT_HELPER_H
#define GRADIENT_HELPER_H

// A class and a helper for the protocol of the cargo feature `tutorial`. A protocol from a crate
// needs neither: see docs/writing-a-protocol.md.

#include "ns3/bioroute-helper.h"

class Gradient : public ns3::bioroute::RoutingProtocol
{
  public:
    static ns3::TypeId GetTypeId()
    {
        static ns3::TypeId tid = MakeTypeId<Gradient>("ns3::bioroute::Gradient", "gradient");
        return tid;
    }

    Gradient()
        : RoutingProtocol("gradient")
    {
    }
};

using GradientHelper = ns3::bioroute::HelperFor<Gradient>;

#endif // GRADIENT_HELPER_H
