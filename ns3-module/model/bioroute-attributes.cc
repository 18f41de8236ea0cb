// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-attributes.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/nstime.h"
#include "ns3/uinteger.h"

#include <iostream>
#include <map>

namespace ns3::bioroute
{

namespace
{

/// \return the number that Rust takes for a value, if it has the type that goes with the kind
std::optional<double>
ToNumber(const AttributeValue& value, ffi::ParameterKind kind)
{
    using Kind = ffi::ParameterKind;
    if (const auto* real = dynamic_cast<const DoubleValue*>(&value); real && kind == Kind::Real)
    {
        return real->Get();
    }
    if (const auto* n = dynamic_cast<const UintegerValue*>(&value); n && kind == Kind::Integer)
    {
        return static_cast<double>(n->Get());
    }
    if (const auto* flag = dynamic_cast<const BooleanValue*>(&value); flag && kind == Kind::Flag)
    {
        return flag->Get() ? 1 : 0;
    }
    if (const auto* time = dynamic_cast<const TimeValue*>(&value); time && kind == Kind::Seconds)
    {
        // GetSeconds is inexact enough to put 1 ms outside a range that starts at 0.001 s.
        return static_cast<double>(time->Get().GetNanoSeconds()) / 1e9;
    }
    return std::nullopt;
}

Ptr<AttributeValue>
ToValue(double number, ffi::ParameterKind kind)
{
    switch (kind)
    {
    case ffi::ParameterKind::Integer:
        return Create<UintegerValue>(static_cast<uint64_t>(number));
    case ffi::ParameterKind::Flag:
        return Create<BooleanValue>(number != 0);
    case ffi::ParameterKind::Seconds:
        return Create<TimeValue>(Seconds(number));
    default:
        return Create<DoubleValue>(number);
    }
}

Ptr<const AttributeChecker>
MakeStandardChecker(const ffi::Parameter& parameter)
{
    switch (parameter.kind)
    {
    case ffi::ParameterKind::Integer:
        return MakeUintegerChecker<uint32_t>(static_cast<uint64_t>(parameter.min),
                                             static_cast<uint64_t>(parameter.max));
    case ffi::ParameterKind::Flag:
        return MakeBooleanChecker();
    case ffi::ParameterKind::Seconds:
        return MakeTimeChecker(Seconds(parameter.min), Seconds(parameter.max));
    default:
        return MakeDoubleChecker<double>(parameter.min, parameter.max);
    }
}

/// ns-3's checker for the parameter's type, but one that says what range a refused value missed.
class ParameterChecker : public AttributeChecker
{
  public:
    ParameterChecker(std::string name, ffi::Parameter parameter)
        : m_name(std::move(name)),
          m_parameter(std::move(parameter)),
          m_standard(MakeStandardChecker(m_parameter))
    {
    }

    bool Check(const AttributeValue& value) const override
    {
        const std::optional<double> number = ToNumber(value, m_parameter.kind);
        const bool isAllowed = number && *number >= m_parameter.min && *number <= m_parameter.max;
        if (number && !isAllowed)
        {
            // The caller decides whether to abort, since the FailSafe setters must not.
            std::cerr << "bioroute: " << m_name << " = " << *number
                      << " is out of range (allowed: " << m_parameter.allowed << ")" << std::endl;
        }
        return isAllowed;
    }

    std::string GetValueTypeName() const override
    {
        return m_standard->GetValueTypeName();
    }

    bool HasUnderlyingTypeInformation() const override
    {
        return m_standard->HasUnderlyingTypeInformation();
    }

    std::string GetUnderlyingTypeInformation() const override
    {
        return m_standard->GetUnderlyingTypeInformation();
    }

    Ptr<AttributeValue> Create() const override
    {
        return m_standard->Create();
    }

    bool Copy(const AttributeValue& source, AttributeValue& destination) const override
    {
        return m_standard->Copy(source, destination);
    }

  private:
    std::string m_name;
    ffi::Parameter m_parameter;
    Ptr<const AttributeChecker> m_standard;
};

std::map<std::string, TypeId>&
GetProtocolTypes()
{
    static std::map<std::string, TypeId> types;
    return types;
}

/// Reads and writes one parameter.
class ParameterAccessor : public AttributeAccessor
{
  public:
    ParameterAccessor(ParameterAccess access,
                      std::size_t index,
                      ffi::ParameterKind kind,
                      Ptr<AttributeChecker> checker)
        : m_access(access),
          m_index(index),
          m_kind(kind),
          m_checker(checker)
    {
    }

    bool Set(ObjectBase* object, const AttributeValue& value) const override
    {
        const std::optional<double> number = ToNumber(value, m_kind);
        if (number)
        {
            m_access.set(*object, m_index, *number);
        }
        return number.has_value();
    }

    bool Get(const ObjectBase* object, AttributeValue& value) const override
    {
        return m_checker->Copy(*ToValue(m_access.get(*object, m_index), m_kind), value);
    }

    bool HasGetter() const override
    {
        return true;
    }

    bool HasSetter() const override
    {
        return true;
    }

  private:
    ParameterAccess m_access;
    std::size_t m_index;
    ffi::ParameterKind m_kind;
    Ptr<AttributeChecker> m_checker;
};

} // namespace

const ffi::Protocol&
GetProtocolInfo(const std::string& protocol)
{
    static std::map<std::string, ffi::Protocol> known;
    auto entry = known.find(protocol);
    if (entry == known.end())
    {
        const auto describe = [&] { return ffi::describe_protocol(protocol); };
        entry = known.emplace(protocol, CallRust(describe)).first;
    }
    return entry->second;
}

TypeId
AddParameters(TypeId tid, const rust::Vec<ffi::Parameter>& parameters, ParameterAccess access)
{
    std::size_t index = 0;
    for (const ffi::Parameter& parameter : parameters)
    {
        const std::string name(parameter.attribute);
        const auto checker = Create<ParameterChecker>(tid.GetName() + "::" + name, parameter);
        tid.AddAttribute(name,
                         std::string(parameter.help),
                         *ToValue(parameter.initial, parameter.kind),
                         Create<ParameterAccessor>(access, index++, parameter.kind, checker),
                         checker);
    }
    return tid;
}

void
AddProtocolType(const std::string& protocol, TypeId tid)
{
    GetProtocolTypes().emplace(protocol, tid);
}

std::optional<TypeId>
FindProtocolType(const std::string& protocol)
{
    const auto entry = GetProtocolTypes().find(protocol);
    return entry == GetProtocolTypes().end() ? std::nullopt : std::optional(entry->second);
}

std::string
GetProtocolOf(TypeId tid)
{
    for (const auto& [protocol, type] : GetProtocolTypes())
    {
        if (type == tid)
        {
            return protocol;
        }
    }
    NS_FATAL_ERROR("bioroute: " << tid.GetName() << " is not the type of a protocol");
}

void
SetPresets(ObjectFactory& factory, const std::string& protocol)
{
    const ffi::Protocol& variant = GetProtocolInfo(protocol);
    const ffi::Protocol& base = GetProtocolInfo(std::string(variant.base));
    for (std::size_t i = 0; i < variant.parameters.size(); ++i)
    {
        const ffi::Parameter& parameter = variant.parameters[i];
        if (parameter.initial != base.parameters.at(i).initial)
        {
            factory.Set(std::string(parameter.attribute),
                        *ToValue(parameter.initial, parameter.kind));
        }
    }
}

} // namespace ns3::bioroute
