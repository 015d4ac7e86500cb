measure_load = measure_latency = measure_memory = measure_output = None
