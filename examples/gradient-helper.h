// SPDX-License-Identifier: GPL-2.0-only

#ifndef GRADIENT_HELPER_H
#define GRADIENT_HELPER_H

// The C++ side of the protocol in rust-core/src/tutorial.rs. See docs/writing-a-protocol.md.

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
