package model

func (r *reader) table(v *entry, field string, _ measure) Arrivals {
	r.fault(v, field+".file", "profiles from tables cannot be read yet; use steps")
	return Arrivals{Kind: Poisson}
}

func (r *reader) startFromTables(*entry) {}
