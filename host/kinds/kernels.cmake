# Each kind's kernels: as text for OpenCL, and as C for each width of vector.
embed_kernels(network_kernel_source network/entry.cl)
embed_kernels(program_kernel_source program/entry.cl)
embed_kernels(model_kernel_source model/entry.cl)

compile_kernels(v_lanes_64_0 kinds/network/packing/built_in.c 0 LANE_BITS=64 SEED_LANES=0)
foreach(bytes IN LISTS vector_sizes)
  compile_kernels(problem_${bytes} kinds/program/built_in.c ${bytes})
  foreach(bits 16 32)
    compile_kernels(v_lanes_${bits}_${bytes} kinds/network/packing/built_in.c ${bytes} LANE_BITS=${bits} SEED_LANES=0)
    compile_kernels(seed_lanes_${bits}_${bytes} kinds/network/packing/built_in.c ${bytes} LANE_BITS=${bits} SEED_LANES=1)
  endforeach()
endforeach()
