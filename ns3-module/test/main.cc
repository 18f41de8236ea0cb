// SPDX-License-Identifier: GPL-2.0-only

#include "../../examples/gradient-helper.h"
#include "bioroute-test.h"

int
main(int argc, char** argv)
{
    for (const rust::String& protocol : ns3::bioroute::ffi::protocol_names())
    {
        if (protocol == "gradient")
        {
            GradientHelper(); // Registers its TypeId, so that the conformance tests find it.
        }
    }
    return ns3::TestRunner::Run(argc, argv);
}
