package table

import (
	"fmt"
	"math"
	"time"
	_ "time/tzdata" // Windows has no zone database
)

// zones deals with times that carry an offset from UTC. Demand follows the local
// clock, so they are taken as written unless a zone is asked for.
type zones struct {
	location    *time.Location
	seen        bool
	least, most float64
}

func (z *zones) target(options *Options) (err error) {
	if options.Zone == "" {
		return nil
	}
	if z.location, err = time.LoadLocation(options.Zone); err != nil || options.Zone == "Local" {
		return fmt.Errorf("%s is not a time zone; write one such as %s", quote(options.Zone), options.setting("zone", "Europe/London"))
	}
	return nil
}

func (z *zones) convert(key slot, offset float64) slot {
	if !z.seen {
		z.seen, z.least, z.most = true, offset, offset
	}
	z.least, z.most = min(z.least, offset), max(z.most, offset)
	if z.location == nil || key.day.kind != calendar {
		return key
	}
	_, local := time.Unix(key.day.time().Unix()+int64(key.from-offset), 0).In(z.location).Zone()
	key.from += float64(local) - offset
	days := math.Floor(key.from / day)
	key.day, key.from = key.day.plus(int(days)), key.from-days*day
	return key
}

func (z *zones) report(r *reader) {
	convert := r.options.setting("zone", "Europe/London")
	switch {
	case z.location != nil && z.seen:
		r.say("Clock: converted to %s", z.location)
	case z.location != nil:
		r.warn("the times carry no offset from UTC, so they were not converted to %s", z.location)
	case z.least != z.most:
		r.warn("the times carry several offsets from UTC, from %s to %s; each was taken as the local clock reading. %s or the like converts them to one zone", offsetText(z.least), offsetText(z.most), convert)
	case z.seen:
		r.say("Clock: as written, at UTC%s; %s or the like converts it", offsetText(z.least), convert)
	}
}

func offsetText(offset float64) string {
	switch {
	case offset > 0:
		return "+" + ClockText(offset)
	case offset < 0:
		return "-" + ClockText(-offset)
	}
	return "+00:00"
}
