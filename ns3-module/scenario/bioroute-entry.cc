// SPDX-License-Identifier: GPL-2.0-only

/**
 * \file
 * \ingroup bioroute
 * The functions that the `bioroute` command calls, as declared in cli/src/ns3/. No exception
 * leaves them.
 */

#include "bioroute-scenario.h"

#include "ns3/bioroute-config.h"
#include "ns3/config.h"
#include "ns3/string.h"
#include "ns3/type-id.h"

#include <exception>

namespace ffi = ns3::bioroute::ffi;

/// \return the release of ns-3 that this was built against
extern "C" const char*
BiorouteNs3Version() noexcept
{
    return BIOROUTE_NS3_VERSION;
}

/**
 * \param scenario the run to make
 * \param [out] outcome its result, or an error
 * \param onProgress called each simulated second, with the time
 */
extern "C" void
BiorouteSimulate(const ffi::Scenario* scenario,
                 ffi::Outcome* outcome,
                 void (*onProgress)(double)) noexcept
{
    try
    {
        *outcome = ns3::bioroute::Simulate(*scenario, {nullptr, onProgress, nullptr});
    }
    catch (const std::exception& error)
    {
        outcome->error = rust::String::lossy(error.what());
    }
}

/// \param [out] catalogue every attribute whose default can be set
extern "C" void
BiorouteListAttributes(ffi::Catalogue* catalogue) noexcept
{
    using ns3::TypeId;
    for (uint16_t i = 0; i < TypeId::GetRegisteredN(); ++i)
    {
        const TypeId tid = TypeId::GetRegistered(i);
        for (std::size_t j = 0; j < tid.GetAttributeN(); ++j)
        {
            const TypeId::AttributeInformation info = tid.GetAttribute(j);
            if ((info.flags & TypeId::ATTR_CONSTRUCT) == 0 || !info.accessor->HasSetter())
            {
                continue;
            }
            const auto& checker = *info.checker;
            catalogue->attributes.push_back(
                {rust::String::lossy(tid.GetAttributeFullName(j)),
                 rust::String::lossy(info.help),
                 rust::String::lossy(info.originalInitialValue->SerializeToString(info.checker)),
                 rust::String::lossy(checker.HasUnderlyingTypeInformation()
                                         ? checker.GetUnderlyingTypeInformation()
                                         : checker.GetValueTypeName())});
        }
    }
}

/**
 * ns-3 aborts on some malformed values, so call this in a process that can be spared.
 * \param attribute an attribute, by its full name
 * \return whether ns-3 takes the value
 */
extern "C" bool
BiorouteTryAttribute(const ffi::Attribute* attribute) noexcept
{
    return ns3::Config::SetDefaultFailSafe(std::string(attribute->name),
                                           ns3::StringValue(std::string(attribute->value)));
}
