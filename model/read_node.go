package model

import (
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/qscope/qscope/model/internal/document"
)

func (r *reader) nodes(list *entry) {
	switch {
	case list == nil:
		return
	case list.Kind != document.List:
		r.fault(list, "nodes", "found %s; write a list, in which each node starts with \"- name:\"", describe(list))
		return
	case len(list.Items) == 0:
		r.fault(list, "nodes", "the list is empty; add at least one node")
		return
	case len(list.Items) > maxNodes:
		r.fault(list, "nodes", "there are %d nodes, and the limit is 100,000; merge some or split the network", len(list.Items))
		return
	}
	r.names(list.Items)
	r.source.nodes = make([]Node, len(list.Items))
	for i := range list.Items {
		r.nodeName = r.source.names[i]
		r.node(&list.Items[i], &r.source.nodes[i])
	}
	r.followLeaders(list.Items)
	r.nodeName = ""
}

// names come first, since routes may point forwards.
func (r *reader) names(nodes []entry) {
	names, index := make([]string, len(nodes)), make(map[string]int, len(nodes))
	for i := range nodes {
		v := nodes[i].Get("name")
		name, ok := r.scalar(v, "name")
		if !ok || !r.label(v, "name", name, maxNameLength) {
			continue
		}
		names[i], r.nodeName = name, name
		key := norm.NFC.String(name)
		switch first, taken := index[key]; {
		case name == "":
			r.fault(v, "name", "the name is empty; give the node one")
		case name == Total:
			r.fault(v, "name", "%q is reserved for the whole network; choose another name", Total)
		case taken:
			r.fault(v, "name", "duplicate name, first used on line %d; give each node its own", nodes[first].Line)
		default:
			index[key] = i
		}
		r.nodeName = ""
	}
	for i, name := range names {
		owner, suffixed := strings.CutSuffix(name, "/retry")
		if at, found := index[owner]; suffixed && found && nodes[at].Get("retry") != nil {
			r.fault(nodes[i].Get("name"), "name", "%s is the name of the retry pool of %s; choose another", quote(name), quote(owner))
		}
	}
	r.source.names, r.source.index = names, index
}

func (r *reader) node(v *entry, n *Node) {
	if !r.keys(v, "", "{name: desk, servers: 2, service: {mean: 1}}",
		"name", "servers", "arrivals", "service", "patience", "retry", "initial", "cost", "routes") {
		return
	}
	r.need(v, "", "name", "desk")
	n.Name = r.nodeName
	n.Servers = r.servers(r.need(v, "", "servers", "2"))
	n.Arrivals = r.arrivals(v.Get("arrivals"))
	n.Service = r.law(r.need(v, "", "service", "{mean: 5}"), "service")
	initial, _ := r.number(v.Get("initial"), "initial", parseCount)
	n.Initial = int64(initial)
	if cost := v.Get("cost"); cost != nil {
		n.Cost, _ = r.number(cost, "cost", r.rate)
	}
	n.Routes = r.routesOf(v.Get("routes"))
	if patience := v.Get("patience"); patience != nil {
		law := r.law(patience, "patience")
		n.Patience = &law
	}
	if retry := v.Get("retry"); retry != nil {
		n.Retry = r.retry(retry)
		if n.Patience == nil && !r.misspelt(v, "patience") {
			r.warning("retry", "only those who abandon retry, and nobody does here; add patience")
		}
	}
	if n.Patience == nil || n.Patience.Rate.isZero() {
		n.Patience, n.Retry = nil, nil
	}
	if r.count() == 0 && n.Service.Rate.isZero() {
		r.warning("service", "the rate is zero, so no service ever ends")
	}
}

func (p *Profile) isZero() bool { return p.IsConstant() && p.At(0) == 0 }

func (r *reader) retry(v *entry) *Retry {
	if !r.keys(v, "retry", "{probability: 0.3, delay: {mean: 60}}", "probability", "delay") {
		return nil
	}
	return &Retry{
		Probability: r.profile(r.need(v, "retry", "probability", "0.3"), "retry.probability", ofProbability),
		Delay:       r.law(r.need(v, "retry", "delay", "{mean: 60}"), "retry.delay"),
	}
}

// nodeAt finds the node that v names.
func (r *reader) nodeAt(v *entry, field string) (int, bool) {
	name := strings.TrimSpace(v.Text)
	if index, found := r.source.find(name); found {
		return index, true
	}
	if r.full() { // suggestions are dear in a large network
		r.faults.More++
	} else {
		r.check(v, field, r.source.unknown(name))
	}
	return 0, false
}

func (r *reader) routesOf(v *entry) []Route {
	if v == nil {
		return nil
	}
	if v.Kind != document.Map {
		r.fault(v, "routes", "found %s; give each next node its share, as in {doctors: 0.7}", describe(v))
		return nil
	}
	before := r.routes
	if r.routes += len(v.Items) / 2; r.routes > maxRoutes {
		if before <= maxRoutes {
			r.fault(v, "routes", "the network has more than 1,000,000 routes, the limit; drop the smallest")
		}
		return nil
	}
	routes, sum := make([]Route, 0, len(v.Items)/2), 0.0
	seen := make(map[int]bool)
	for i := 0; i < len(v.Items); i += 2 {
		key, value := &v.Items[i], &v.Items[i+1]
		if value.Kind == document.Null {
			r.fault(key, "routes", "%s has no share; write one as in {doctors: 0.7}, with a space after the colon and a point for decimals", describe(key))
			continue
		}
		to, known := r.nodeAt(key, "routes")
		share, _ := r.number(value, "routes", parseFactor)
		if known && seen[to] {
			r.fault(key, "routes", "duplicate route to %s; keep one of them", quote(key.Text))
			continue
		}
		seen[to] = seen[to] || known
		if sum += share; share > 0 {
			routes = append(routes, Route{to, share})
		}
	}
	const slack, roundingError = 1e-6, 1e-12
	if sum > 1+slack {
		r.fault(v, "routes", "the shares add up to %s, which is more than 1; lower them (whoever is not routed leaves)", figures(sum, 8))
	} else if sum > 1+roundingError || slices.ContainsFunc(routes, func(route Route) bool { return route.Share > 1 }) {
		for i := range routes {
			routes[i].Share = math.Min(1, routes[i].Share/sum)
		}
	}
	return routes
}
