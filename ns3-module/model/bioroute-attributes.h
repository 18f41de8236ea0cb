// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_ATTRIBUTES_H
#define BIOROUTE_ATTRIBUTES_H

/**
 * \file
 * \ingroup bioroute
 * Turns the parameters that are declared in Rust into ns-3 attributes. Internal.
 */

#include "bioroute-rust.h"

#include "ns3/object-factory.h"
#include "ns3/type-id.h"

#include <optional>
#include <string>

namespace ns3::bioroute
{

/**
 * \param protocol a name in the Rust registry
 * \return what the registry says about that protocol
 */
const ffi::Protocol& GetProtocolInfo(const std::string& protocol);

/// How the attributes of a class reach an object's parameters, by their index.
struct ParameterAccess
{
    double (*get)(const ObjectBase&, std::size_t); //!< Reads one.
    void (*set)(ObjectBase&, std::size_t, double); //!< Writes one, which has been checked.
};

/**
 * Give a class an attribute for each of some parameters.
 * \param tid the class
 * \param parameters their declarations
 * \param access where their values go
 * \return tid
 */
TypeId AddParameters(TypeId tid,
                     const rust::Vec<ffi::Parameter>& parameters,
                     ParameterAccess access);

/**
 * \param protocol a name in the Rust registry
 * \param tid the subclass of RoutingProtocol that runs it
 */
void AddProtocolType(const std::string& protocol, TypeId tid);

/**
 * \param protocol any name
 * \return the subclass of RoutingProtocol that runs the protocol of that name, if there is one
 */
std::optional<TypeId> FindProtocolType(const std::string& protocol);

/**
 * \param tid a type that has been given to AddProtocolType
 * \return the name of its protocol
 */
std::string GetProtocolOf(TypeId tid);

/**
 * Set the attributes in which a variant, such as aodv-l, differs from its base.
 * \param factory a factory for the type of the base
 * \param protocol a name in the Rust registry
 */
void SetPresets(ObjectFactory& factory, const std::string& protocol);

} // namespace ns3::bioroute

#endif // BIOROUTE_ATTRIBUTES_H
