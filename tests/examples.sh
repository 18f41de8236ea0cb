#!/usr/bin/env bash
# Runs the example scripts, and reads a capture from one of them with tshark and our dissector.
# Usage: tests/examples.sh BUILD_FOLDER
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
examples=$(cd "$1/examples" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

expect() {
    if [[ $2 != "$3" ]]; then
        printf '%s: expected\n%s\nbut got\n%s\n' "$1" "$2" "$3" >&2
        return 1
    fi
    echo "ok: $1"
}

expect 'delivery along the chain' 'Received 100 of 100 packets' \
    "$("$examples/maras-chain" --pcap | tail -n 1)"
expect 'a parameter out of range' \
    'bioroute: ns3::bioroute::Maras::WalkRange = 0 is out of range (allowed: a whole number from 1 to 255)' \
    "$({ "$examples/maras-chain" --ns3::bioroute::Maras::WalkRange=0 2>&1 || true; } | grep -m 1 range)"
expect 'a failure between two next hops' 'next_hop failure next_hop' \
    "$("$examples/maras-activity" | grep -o 'next_hop\|failure' | xargs)"
expect 'three protocols deliver' 'MARAS AODV OLSR' \
    "$("$examples/manet-comparison" --seconds=5 | awk -F '[: ]+' '$2 > 0 && $2 <= $4 { print $1 }' | xargs)"

# The frames that node 1 of the chain 10.0.0.1 to 10.0.0.5 sent, without retransmissions.
sent() {
    local filter=$1
    shift
    tshark -X "lua_script:$root/wireshark/bioroute.lua" -r maras-chain-1-0.pcap -T fields \
        -E separator=/s -Y "wlan.ta == 00:00:00:00:00:02 && wlan.fc.retry == 0 && $filter" "$@" \
        2>tshark.log
}
expect 'its RREQ' '2 1 10.0.0.1 10.0.0.5' \
    "$(sent 'maras.type == 0x12' -e maras.hops -e maras.id -e maras.origin -e maras.target)"
expect 'its RREP' '10.0.0.1 RREP id=1 origin=10.0.0.1 target=10.0.0.5' \
    "$(sent 'maras.type == 0x13' -e ip.dst -e _ws.col.Info)"
expect 'its feedback' '4 10.0.0.1 10.0.0.5' \
    "$(sent 'maras.type == 0x14' -e maras.hops -e maras.source -e maras.destination | sort -u)"
expect 'its HELLOs' 'HELLO' "$(sent 'maras.type == 0x11' -e _ws.col.Info | sort -u)"
expect 'its data' '100 63' "$(sent 'udp.dstport == 9' -e ip.ttl | uniq -c | xargs)"
expect 'nothing malformed' '' "$(sent '(maras.malformed || _ws.lua.error)' -e frame.number)"
