version: 1
name: Data centre fabric
about: 181 switches with up to 13,800 servers each. A traffic peak fills the spine. Rates and routes are illustrative.
# The size is that of the Euler approximation paper's data centre: 181 nodes and up to 13,800
# servers. It gives no rates or routes, so these, and the split into layers, are illustrative.
horizon: 40
step: 0.1
nodes:
  # Pod 1
  - name: rack-1
    servers: 160
    service: {rate: 1}
    arrivals: &load1 {sine: {mean: 96, amplitude: 36, period: 40, peak: 14}}
    routes: &pod1 {fabric-1: 0.25, fabric-2: 0.25, fabric-3: 0.25, fabric-4: 0.25}
  - {name: rack-2, servers: 160, service: {rate: 1}, arrivals: *load1, routes: *pod1}
  - {name: rack-3, servers: 160, service: {rate: 1}, arrivals: *load1, routes: *pod1}
  - {name: rack-4, servers: 160, service: {rate: 1}, arrivals: *load1, routes: *pod1}
  - {name: rack-5, servers: 160, service: {rate: 1}, arrivals: *load1, routes: *pod1}
  - {name: rack-6, servers: 160, service: {rate: 1}, arrivals: *load1, routes: *pod1}
  - {name: rack-7, servers: 160, service: {rate: 1}, arrivals: *load1, routes: *pod1}
  - {name: rack-8, servers: 160, service: {rate: 1}, arrivals: *load1, routes: *pod1}
  - {name: rack-9, servers: 160, service: {rate: 1}, arrivals: *load1, routes: *pod1}
  - {name: rack-10, servers: 160, service: {rate: 1}, arrivals: *load1, routes: *pod1}
  - {name: rack-11, servers: 160, service: {rate: 1}, arrivals: *load1, routes: *pod1}
  - {name: rack-12, servers: 160, service: {rate: 1}, arrivals: *load1, routes: *pod1}
  - {name: rack-13, servers: 160, service: {rate: 1}, arrivals: *load1, routes: *pod1}
  - {name: rack-14, servers: 160, service: {rate: 1}, arrivals: *load1, routes: *pod1}
  - {name: rack-15, servers: 160, service: {rate: 1}, arrivals: *load1, routes: *pod1}
  - {name: rack-16, servers: 160, service: {rate: 1}, arrivals: *load1, routes: *pod1}
  # Pod 2
  - name: rack-17
    servers: 160
    service: {rate: 1}
    arrivals: &load2 {sine: {mean: 98, amplitude: 36, period: 40, peak: 15}}
    routes: &pod2 {fabric-5: 0.25, fabric-6: 0.25, fabric-7: 0.25, fabric-8: 0.25}
  - {name: rack-18, servers: 160, service: {rate: 1}, arrivals: *load2, routes: *pod2}
  - {name: rack-19, servers: 160, service: {rate: 1}, arrivals: *load2, routes: *pod2}
  - {name: rack-20, servers: 160, service: {rate: 1}, arrivals: *load2, routes: *pod2}
  - {name: rack-21, servers: 160, service: {rate: 1}, arrivals: *load2, routes: *pod2}
  - {name: rack-22, servers: 160, service: {rate: 1}, arrivals: *load2, routes: *pod2}
  - {name: rack-23, servers: 160, service: {rate: 1}, arrivals: *load2, routes: *pod2}
  - {name: rack-24, servers: 160, service: {rate: 1}, arrivals: *load2, routes: *pod2}
  - {name: rack-25, servers: 160, service: {rate: 1}, arrivals: *load2, routes: *pod2}
  - {name: rack-26, servers: 160, service: {rate: 1}, arrivals: *load2, routes: *pod2}
  - {name: rack-27, servers: 160, service: {rate: 1}, arrivals: *load2, routes: *pod2}
  - {name: rack-28, servers: 160, service: {rate: 1}, arrivals: *load2, routes: *pod2}
  - {name: rack-29, servers: 160, service: {rate: 1}, arrivals: *load2, routes: *pod2}
  - {name: rack-30, servers: 160, service: {rate: 1}, arrivals: *load2, routes: *pod2}
  - {name: rack-31, servers: 160, service: {rate: 1}, arrivals: *load2, routes: *pod2}
  - {name: rack-32, servers: 160, service: {rate: 1}, arrivals: *load2, routes: *pod2}
  # Pod 3
  - name: rack-33
    servers: 160
    service: {rate: 1}
    arrivals: &load3 {sine: {mean: 100, amplitude: 36, period: 40, peak: 16}}
    routes: &pod3 {fabric-9: 0.25, fabric-10: 0.25, fabric-11: 0.25, fabric-12: 0.25}
  - {name: rack-34, servers: 160, service: {rate: 1}, arrivals: *load3, routes: *pod3}
  - {name: rack-35, servers: 160, service: {rate: 1}, arrivals: *load3, routes: *pod3}
  - {name: rack-36, servers: 160, service: {rate: 1}, arrivals: *load3, routes: *pod3}
  - {name: rack-37, servers: 160, service: {rate: 1}, arrivals: *load3, routes: *pod3}
  - {name: rack-38, servers: 160, service: {rate: 1}, arrivals: *load3, routes: *pod3}
  - {name: rack-39, servers: 160, service: {rate: 1}, arrivals: *load3, routes: *pod3}
  - {name: rack-40, servers: 160, service: {rate: 1}, arrivals: *load3, routes: *pod3}
  - {name: rack-41, servers: 160, service: {rate: 1}, arrivals: *load3, routes: *pod3}
  - {name: rack-42, servers: 160, service: {rate: 1}, arrivals: *load3, routes: *pod3}
  - {name: rack-43, servers: 160, service: {rate: 1}, arrivals: *load3, routes: *pod3}
  - {name: rack-44, servers: 160, service: {rate: 1}, arrivals: *load3, routes: *pod3}
  - {name: rack-45, servers: 160, service: {rate: 1}, arrivals: *load3, routes: *pod3}
  - {name: rack-46, servers: 160, service: {rate: 1}, arrivals: *load3, routes: *pod3}
  - {name: rack-47, servers: 160, service: {rate: 1}, arrivals: *load3, routes: *pod3}
  - {name: rack-48, servers: 160, service: {rate: 1}, arrivals: *load3, routes: *pod3}
  # Pod 4
  - name: rack-49
    servers: 160
    service: {rate: 1}
    arrivals: &load4 {sine: {mean: 102, amplitude: 36, period: 40, peak: 17}}
    routes: &pod4 {fabric-13: 0.25, fabric-14: 0.25, fabric-15: 0.25, fabric-16: 0.25}
  - {name: rack-50, servers: 160, service: {rate: 1}, arrivals: *load4, routes: *pod4}
  - {name: rack-51, servers: 160, service: {rate: 1}, arrivals: *load4, routes: *pod4}
  - {name: rack-52, servers: 160, service: {rate: 1}, arrivals: *load4, routes: *pod4}
  - {name: rack-53, servers: 160, service: {rate: 1}, arrivals: *load4, routes: *pod4}
  - {name: rack-54, servers: 160, service: {rate: 1}, arrivals: *load4, routes: *pod4}
  - {name: rack-55, servers: 160, service: {rate: 1}, arrivals: *load4, routes: *pod4}
  - {name: rack-56, servers: 160, service: {rate: 1}, arrivals: *load4, routes: *pod4}
  - {name: rack-57, servers: 160, service: {rate: 1}, arrivals: *load4, routes: *pod4}
  - {name: rack-58, servers: 160, service: {rate: 1}, arrivals: *load4, routes: *pod4}
  - {name: rack-59, servers: 160, service: {rate: 1}, arrivals: *load4, routes: *pod4}
  - {name: rack-60, servers: 160, service: {rate: 1}, arrivals: *load4, routes: *pod4}
  - {name: rack-61, servers: 160, service: {rate: 1}, arrivals: *load4, routes: *pod4}
  - {name: rack-62, servers: 160, service: {rate: 1}, arrivals: *load4, routes: *pod4}
  - {name: rack-63, servers: 160, service: {rate: 1}, arrivals: *load4, routes: *pod4}
  - {name: rack-64, servers: 160, service: {rate: 1}, arrivals: *load4, routes: *pod4}
  # Pod 5
  - name: rack-65
    servers: 160
    service: {rate: 1}
    arrivals: &load5 {sine: {mean: 104, amplitude: 36, period: 40, peak: 18}}
    routes: &pod5 {fabric-17: 0.25, fabric-18: 0.25, fabric-19: 0.25, fabric-20: 0.25}
  - {name: rack-66, servers: 160, service: {rate: 1}, arrivals: *load5, routes: *pod5}
  - {name: rack-67, servers: 160, service: {rate: 1}, arrivals: *load5, routes: *pod5}
  - {name: rack-68, servers: 160, service: {rate: 1}, arrivals: *load5, routes: *pod5}
  - {name: rack-69, servers: 160, service: {rate: 1}, arrivals: *load5, routes: *pod5}
  - {name: rack-70, servers: 160, service: {rate: 1}, arrivals: *load5, routes: *pod5}
  - {name: rack-71, servers: 160, service: {rate: 1}, arrivals: *load5, routes: *pod5}
  - {name: rack-72, servers: 160, service: {rate: 1}, arrivals: *load5, routes: *pod5}
  - {name: rack-73, servers: 160, service: {rate: 1}, arrivals: *load5, routes: *pod5}
  - {name: rack-74, servers: 160, service: {rate: 1}, arrivals: *load5, routes: *pod5}
  - {name: rack-75, servers: 160, service: {rate: 1}, arrivals: *load5, routes: *pod5}
  - {name: rack-76, servers: 160, service: {rate: 1}, arrivals: *load5, routes: *pod5}
  - {name: rack-77, servers: 160, service: {rate: 1}, arrivals: *load5, routes: *pod5}
  - {name: rack-78, servers: 160, service: {rate: 1}, arrivals: *load5, routes: *pod5}
  - {name: rack-79, servers: 160, service: {rate: 1}, arrivals: *load5, routes: *pod5}
  - {name: rack-80, servers: 160, service: {rate: 1}, arrivals: *load5, routes: *pod5}
  # Pod 6
  - name: rack-81
    servers: 160
    service: {rate: 1}
    arrivals: &load6 {sine: {mean: 106, amplitude: 36, period: 40, peak: 19}}
    routes: &pod6 {fabric-21: 0.25, fabric-22: 0.25, fabric-23: 0.25, fabric-24: 0.25}
  - {name: rack-82, servers: 160, service: {rate: 1}, arrivals: *load6, routes: *pod6}
  - {name: rack-83, servers: 160, service: {rate: 1}, arrivals: *load6, routes: *pod6}
  - {name: rack-84, servers: 160, service: {rate: 1}, arrivals: *load6, routes: *pod6}
  - {name: rack-85, servers: 160, service: {rate: 1}, arrivals: *load6, routes: *pod6}
  - {name: rack-86, servers: 160, service: {rate: 1}, arrivals: *load6, routes: *pod6}
  - {name: rack-87, servers: 160, service: {rate: 1}, arrivals: *load6, routes: *pod6}
  - {name: rack-88, servers: 160, service: {rate: 1}, arrivals: *load6, routes: *pod6}
  - {name: rack-89, servers: 160, service: {rate: 1}, arrivals: *load6, routes: *pod6}
  - {name: rack-90, servers: 160, service: {rate: 1}, arrivals: *load6, routes: *pod6}
  - {name: rack-91, servers: 160, service: {rate: 1}, arrivals: *load6, routes: *pod6}
  - {name: rack-92, servers: 160, service: {rate: 1}, arrivals: *load6, routes: *pod6}
  - {name: rack-93, servers: 160, service: {rate: 1}, arrivals: *load6, routes: *pod6}
  - {name: rack-94, servers: 160, service: {rate: 1}, arrivals: *load6, routes: *pod6}
  - {name: rack-95, servers: 160, service: {rate: 1}, arrivals: *load6, routes: *pod6}
  - {name: rack-96, servers: 160, service: {rate: 1}, arrivals: *load6, routes: *pod6}
  # Pod 7
  - name: rack-97
    servers: 160
    service: {rate: 1}
    arrivals: &load7 {sine: {mean: 108, amplitude: 36, period: 40, peak: 20}}
    routes: &pod7 {fabric-25: 0.25, fabric-26: 0.25, fabric-27: 0.25, fabric-28: 0.25}
  - {name: rack-98, servers: 160, service: {rate: 1}, arrivals: *load7, routes: *pod7}
  - {name: rack-99, servers: 160, service: {rate: 1}, arrivals: *load7, routes: *pod7}
  - {name: rack-100, servers: 160, service: {rate: 1}, arrivals: *load7, routes: *pod7}
  - {name: rack-101, servers: 160, service: {rate: 1}, arrivals: *load7, routes: *pod7}
  - {name: rack-102, servers: 160, service: {rate: 1}, arrivals: *load7, routes: *pod7}
  - {name: rack-103, servers: 160, service: {rate: 1}, arrivals: *load7, routes: *pod7}
  - {name: rack-104, servers: 160, service: {rate: 1}, arrivals: *load7, routes: *pod7}
  - {name: rack-105, servers: 160, service: {rate: 1}, arrivals: *load7, routes: *pod7}
  - {name: rack-106, servers: 160, service: {rate: 1}, arrivals: *load7, routes: *pod7}
  - {name: rack-107, servers: 160, service: {rate: 1}, arrivals: *load7, routes: *pod7}
  - {name: rack-108, servers: 160, service: {rate: 1}, arrivals: *load7, routes: *pod7}
  - {name: rack-109, servers: 160, service: {rate: 1}, arrivals: *load7, routes: *pod7}
  - {name: rack-110, servers: 160, service: {rate: 1}, arrivals: *load7, routes: *pod7}
  - {name: rack-111, servers: 160, service: {rate: 1}, arrivals: *load7, routes: *pod7}
  - {name: rack-112, servers: 160, service: {rate: 1}, arrivals: *load7, routes: *pod7}
  # Pod 8
  - name: rack-113
    servers: 160
    service: {rate: 1}
    arrivals: &load8 {sine: {mean: 110, amplitude: 36, period: 40, peak: 21}}
    routes: &pod8 {fabric-29: 0.25, fabric-30: 0.25, fabric-31: 0.25, fabric-32: 0.25}
  - {name: rack-114, servers: 160, service: {rate: 1}, arrivals: *load8, routes: *pod8}
  - {name: rack-115, servers: 160, service: {rate: 1}, arrivals: *load8, routes: *pod8}
  - {name: rack-116, servers: 160, service: {rate: 1}, arrivals: *load8, routes: *pod8}
  - {name: rack-117, servers: 160, service: {rate: 1}, arrivals: *load8, routes: *pod8}
  - {name: rack-118, servers: 160, service: {rate: 1}, arrivals: *load8, routes: *pod8}
  - {name: rack-119, servers: 160, service: {rate: 1}, arrivals: *load8, routes: *pod8}
  - {name: rack-120, servers: 160, service: {rate: 1}, arrivals: *load8, routes: *pod8}
  - {name: rack-121, servers: 160, service: {rate: 1}, arrivals: *load8, routes: *pod8}
  - {name: rack-122, servers: 160, service: {rate: 1}, arrivals: *load8, routes: *pod8}
  - {name: rack-123, servers: 160, service: {rate: 1}, arrivals: *load8, routes: *pod8}
  - {name: rack-124, servers: 160, service: {rate: 1}, arrivals: *load8, routes: *pod8}
  - {name: rack-125, servers: 160, service: {rate: 1}, arrivals: *load8, routes: *pod8}
  - {name: rack-126, servers: 160, service: {rate: 1}, arrivals: *load8, routes: *pod8}
  - {name: rack-127, servers: 160, service: {rate: 1}, arrivals: *load8, routes: *pod8}
  - {name: rack-128, servers: 160, service: {rate: 1}, arrivals: *load8, routes: *pod8}
  # Four fabric switches to a pod, one on each plane
  - {name: fabric-1, servers: 570, service: {rate: 1}, routes: &plane1 {spine-1: 0.225, spine-2: 0.225, spine-3: 0.225, spine-4: 0.225}}
  - {name: fabric-2, servers: 570, service: {rate: 1}, routes: &plane2 {spine-5: 0.225, spine-6: 0.225, spine-7: 0.225, spine-8: 0.225}}
  - {name: fabric-3, servers: 570, service: {rate: 1}, routes: &plane3 {spine-9: 0.225, spine-10: 0.225, spine-11: 0.225, spine-12: 0.225}}
  - {name: fabric-4, servers: 570, service: {rate: 1}, routes: &plane4 {spine-13: 0.225, spine-14: 0.225, spine-15: 0.225, spine-16: 0.225}}
  - {name: fabric-5, servers: 570, service: {rate: 1}, routes: *plane1}
  - {name: fabric-6, servers: 570, service: {rate: 1}, routes: *plane2}
  - {name: fabric-7, servers: 570, service: {rate: 1}, routes: *plane3}
  - {name: fabric-8, servers: 570, service: {rate: 1}, routes: *plane4}
  - {name: fabric-9, servers: 570, service: {rate: 1}, routes: *plane1}
  - {name: fabric-10, servers: 570, service: {rate: 1}, routes: *plane2}
  - {name: fabric-11, servers: 570, service: {rate: 1}, routes: *plane3}
  - {name: fabric-12, servers: 570, service: {rate: 1}, routes: *plane4}
  - {name: fabric-13, servers: 570, service: {rate: 1}, routes: *plane1}
  - {name: fabric-14, servers: 570, service: {rate: 1}, routes: *plane2}
  - {name: fabric-15, servers: 570, service: {rate: 1}, routes: *plane3}
  - {name: fabric-16, servers: 570, service: {rate: 1}, routes: *plane4}
  - {name: fabric-17, servers: 570, service: {rate: 1}, routes: *plane1}
  - {name: fabric-18, servers: 570, service: {rate: 1}, routes: *plane2}
  - {name: fabric-19, servers: 570, service: {rate: 1}, routes: *plane3}
  - {name: fabric-20, servers: 570, service: {rate: 1}, routes: *plane4}
  - {name: fabric-21, servers: 570, service: {rate: 1}, routes: *plane1}
  - {name: fabric-22, servers: 570, service: {rate: 1}, routes: *plane2}
  - {name: fabric-23, servers: 570, service: {rate: 1}, routes: *plane3}
  - {name: fabric-24, servers: 570, service: {rate: 1}, routes: *plane4}
  - {name: fabric-25, servers: 570, service: {rate: 1}, routes: *plane1}
  - {name: fabric-26, servers: 570, service: {rate: 1}, routes: *plane2}
  - {name: fabric-27, servers: 570, service: {rate: 1}, routes: *plane3}
  - {name: fabric-28, servers: 570, service: {rate: 1}, routes: *plane4}
  - {name: fabric-29, servers: 570, service: {rate: 1}, routes: *plane1}
  - {name: fabric-30, servers: 570, service: {rate: 1}, routes: *plane2}
  - {name: fabric-31, servers: 570, service: {rate: 1}, routes: *plane3}
  - {name: fabric-32, servers: 570, service: {rate: 1}, routes: *plane4}
  # Four spine switches to a plane; the third plane is older
  - {name: spine-1, servers: 1040, service: {rate: 1}, routes: {edge-1: 0.9}}
  - {name: spine-2, servers: 1040, service: {rate: 1}, routes: {edge-1: 0.9}}
  - {name: spine-3, servers: 1040, service: {rate: 1}, routes: {edge-1: 0.9}}
  - {name: spine-4, servers: 1040, service: {rate: 1}, routes: {edge-1: 0.9}}
  - {name: spine-5, servers: 1040, service: {rate: 1}, routes: {edge-2: 0.9}}
  - {name: spine-6, servers: 1040, service: {rate: 1}, routes: {edge-2: 0.9}}
  - {name: spine-7, servers: 1040, service: {rate: 1}, routes: {edge-2: 0.9}}
  - {name: spine-8, servers: 1040, service: {rate: 1}, routes: {edge-2: 0.9}}
  - {name: spine-9, servers: 900, service: {rate: 1}, routes: {edge-3: 0.9}}
  - {name: spine-10, servers: 920, service: {rate: 1}, routes: {edge-3: 0.9}}
  - {name: spine-11, servers: 940, service: {rate: 1}, routes: {edge-3: 0.9}}
  - {name: spine-12, servers: 960, service: {rate: 1}, routes: {edge-3: 0.9}}
  - {name: spine-13, servers: 1040, service: {rate: 1}, routes: {edge-4: 0.9}}
  - {name: spine-14, servers: 1040, service: {rate: 1}, routes: {edge-4: 0.9}}
  - {name: spine-15, servers: 1040, service: {rate: 1}, routes: {edge-4: 0.9}}
  - {name: spine-16, servers: 1040, service: {rate: 1}, routes: {edge-4: 0.9}}
  - {name: edge-1, servers: 3700, service: {rate: 1}, routes: {aggregator: 1}}
  - {name: edge-2, servers: 3700, service: {rate: 1}, routes: {aggregator: 1}}
  - {name: edge-3, servers: 3700, service: {rate: 1}, routes: {aggregator: 1}}
  - {name: edge-4, servers: 3700, service: {rate: 1}, routes: {aggregator: 1}}
  - {name: aggregator, servers: 13800, service: {rate: 1}}
