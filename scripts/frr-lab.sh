#!/bin/bash
# Starts eight FRR routers, each in a network namespace that is joined only to the others, and saves what one of them
# knows into FOLDER. It made the captures in examples/routers/. Needs root, and Debian's frr and iproute2.
set -euo pipefail
out=${1:?usage: frr-lab.sh FOLDER}
routers=(osl-core1 osl-core2 osl-edge1 sto-core1 sto-edge1 cph-core1 hel-core1 hel-edge1-peering)
# Two routers and Gbps. The first three routers also share a LAN, at 100, 100 and 40 Gbps.
wires=("0 3 100" "0 3 100" "1 5 100" "3 4 40" "3 5 100" "3 6 100" "5 6 10" "6 7 40")
lan=(100 100 40)

work=$(mktemp -d)
chmod 755 "$work"
space() { echo "frr-lab-$$-$1"; }
stop() {
  cat "$work"/*/*.pid 2>/dev/null | xargs -r kill
  for n in "${!routers[@]}" lan; do ip netns del "$(space "$n")" || true; done
  rm -rf "$work"
}
trap stop EXIT

for n in "${!routers[@]}" lan; do ip netns add "$(space "$n")"; done
for n in "${!routers[@]}"; do
  id=192.0.2.$((n + 1))
  mkdir "$work/$n"
  ip -n "$(space "$n")" address add "$id/32" dev lo
  ip -n "$(space "$n")" link set lo up
  for daemon in zebra isisd ospfd; do echo "hostname ${routers[n]}" >"$work/$n/$daemon.conf"; done
  printf '%s\n' "router isis CORE" " net 49.0001.0000.0000.000$((n + 1)).00" " is-type level-2-only" \
    >>"$work/$n/isisd.conf"
  printf '%s\n' "router ospf" " ospf router-id $id" " network 0.0.0.0/0 area 0" " capability opaque" " mpls-te on" \
    " mpls-te router-address $id" >>"$work/$n/ospfd.conf"
done

# Router, interface, address, Gbps, and the address of the far end unless it is a LAN.
port() {
  ip -n "$(space "$1")" address add "$3" dev "$2"
  ip -n "$(space "$1")" link set dev "$2" up
  printf '%s\n' "interface $2" " link-params" "  enable" "  max-bw $(($4 * 125000000))" >>"$work/$1/zebra.conf"
  printf '%s\n' "interface $2" " ip router isis CORE" ${5:+" isis network point-to-point"} >>"$work/$1/isisd.conf"
  printf '%s\n' "interface $2" ${5:+" ip ospf network point-to-point"} >>"$work/$1/ospfd.conf"
}
for k in "${!wires[@]}"; do
  read -r a b speed <<<"${wires[k]}"
  near=198.51.100.$((4 * k + 1)) far=198.51.100.$((4 * k + 2))
  ip link add name "eth$k" netns "$(space "$a")" type veth peer name "eth$k" netns "$(space "$b")"
  port "$a" "eth$k" "$near/30" "$speed" "$far"
  port "$b" "eth$k" "$far/30" "$speed" "$near"
done
ip -n "$(space lan)" link add name switch up type bridge
for n in "${!lan[@]}"; do
  ip link add name lan netns "$(space "$n")" type veth peer name "port$n" netns "$(space lan)"
  ip -n "$(space lan)" link set dev "port$n" master switch up
  port "$n" lan "203.0.113.$((n + 1))/24" "${lan[n]}"
done

chown -R frr:frr "$work"/*
for n in "${!routers[@]}"; do
  for daemon in zebra isisd ospfd; do
    ip netns exec "$(space "$n")" "/usr/lib/frr/$daemon" -d -P 0 -f "$work/$n/$daemon.conf" \
      -i "$work/$n/$daemon.pid" -z "$work/$n/zserv.api" --vty_socket "$work/$n"
  done
done
# IS-IS gives no bandwidth for a link whose neighbour answers while FRR is still starting, so this comes later.
sleep 20
for n in "${!routers[@]}"; do
  vtysh --vty_socket "$work/$n" -d isisd -c configure -c "router isis CORE" -c "mpls-te on" \
    -c "mpls-te router-address 192.0.2.$((n + 1))"
done
sleep 60

show() {
  for command in "$@"; do
    echo "${routers[0]}# $command"
    vtysh --vty_socket "$work/0" -c "$command"
  done
  echo "${routers[0]}#"
}
mkdir -p "$out"
show "show isis hostname" "show isis database detail" >"$out/isis.txt"
show "show ip ospf database "{router,network,opaque-area} >"$out/ospf.txt"
show "show ip ospf database "{router,network}" json" >"$out/ospf-json.txt"
