from amagat.sensitivity.next_measurement import NextMeasurementOptions, next_measurement
from amagat.study.sensitivity import caller

calculate = caller(next_measurement, NextMeasurementOptions, False)
