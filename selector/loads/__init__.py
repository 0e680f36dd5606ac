"""The load model: what an application does to one axis, its kit and its motor.

Every mass and force is a `PointLoad`. `WrenchCalculator` sums them at all `Instants` of the cycle at once, and
`AxisLoads` reduces the sums to means and peaks. `drive_train` passes the thrust on to the motor. A `LoadCase` ties all
that to some parts, and is what the rules' quantities are computed from.
"""
