// SPDX-License-Identifier: GPL-2.0-only

#include "../../examples/gradient-helper.h"
#include "../model/bioroute-attributes.h"
#include "bioroute-test.h"

int
main(int argc, char** argv)
{
    for (const rust::String& protocol : ns3::bioroute::ffi::protocol_names())
    {
        if (protocol == "gradient" && !ns3::bioroute::FindProtocolType("gradient"))
        {
            GradientHelper(); // It is the cargo feature's, and is tested with a class of its own.
        }
    }
    return ns3::TestRunner::Run(argc, argv);
}
