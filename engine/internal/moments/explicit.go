package moments

import "gonum.org/v1/gonum/floats"

// explicitStep is Dormand and Prince's pair of orders 5 and 4. It leaves the new
// state in next, its derivative in the last slope, and the error in defect.
func (in *integrator) explicitStep(h float64) {
	stages := [...]struct {
		at      float64
		weights [6]float64
	}{
		{1.0 / 5, [6]float64{1.0 / 5}},
		{3.0 / 10, [6]float64{3.0 / 40, 9.0 / 40}},
		{4.0 / 5, [6]float64{44.0 / 45, -56.0 / 15, 32.0 / 9}},
		{8.0 / 9, [6]float64{19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729}},
		{1, [6]float64{9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656}},
		{1, [6]float64{35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84}},
	}
	for k := range stages {
		copy(in.next, in.y)
		in.addSlopes(in.next, h, stages[k].weights[:k+1]...)
		in.derive(in.t+stages[k].at*h, in.next, in.slope[k+1])
	}
	clear(in.defect)
	in.addSlopes(in.defect, h, 71.0/57600, 0, -71.0/16695, 71.0/1920, -17253.0/339200, 22.0/525, -1.0/40)
}

func (in *integrator) addSlopes(to []float64, h float64, weights ...float64) {
	for k, weight := range weights {
		if weight != 0 {
			floats.AddScaled(to, h*weight, in.slope[k])
		}
	}
}

// interpolate gives the state a share θ of the way through the explicit step just
// taken: Hermite's cubic, with the quartic term that belongs to the pair.
func (in *integrator) interpolate(out []float64, h, theta float64) {
	rest := 1 - theta
	floats.SubTo(out, in.next, in.y)
	floats.AddScaledTo(out, in.y, theta*theta*(3-2*theta), out)
	in.addSlopes(out, h, theta*rest*rest, 0, 0, 0, 0, 0, -theta*theta*rest)
	in.addSlopes(out, h*theta*theta*rest*rest,
		-12715105075.0/11282082432, 0, 87487479700.0/32700410799, -10690763975.0/1880347072,
		701980252875.0/199316789632, -1453857185.0/822651844, 69997945.0/29380423)
}
