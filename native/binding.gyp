{
  "variables": {
    # scripts/prebuild.mjs compiles these two lists to WebAssembly too. The second is compiled for each instruction set.
    "engine_sources": ["src/kernel_list.cc", "src/loop.cc", "src/program.cc", "src/scratch.cc", "src/sort.cc",
                       "src/stream.cc", "src/threads.cc"],
    "kernel_sources": ["src/kernels/all.cc"],
    # With the first two, every instruction set gives the results of the TypeScript evaluator.
    "exact_flags": ["-fwrapv", "-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math", "-fno-strict-aliasing", "-O3"],
    "avx2_flags": ["-mavx2"],
    "avx512_flags": ["-mavx512f", "-mavx512bw", "-mavx512dq", "-mavx512vl", "-mavx512vbmi", "-mavx512vnni", "-mprefer-vector-width=512"],
    "sanitize%": "false",
  },
  "target_defaults": {
    # Vectors wider than a register only pass between inlined functions, so their ABI does not matter. Without the
    # last flag GCC finishes one vector of a pack before it begins the next, and the processor waits on that chain.
    "cflags": ["<@(exact_flags)", "-Wno-psabi", "-fno-tree-ter"],
    "xcode_settings": {"OTHER_CFLAGS": ["<@(exact_flags)"]},
    "conditions": [
      ["sanitize=='true'", {
        # The checks that are left out repeat those of addresses, or cannot matter, and triple the time to compile.
        "cflags": ["-O1", "-fsanitize=address,undefined", "-fno-sanitize=null,alignment,pointer-overflow,object-size",
                   "-fno-sanitize-address-use-after-scope", "-fno-sanitize-recover=all"],
        "ldflags": ["-fsanitize=address,undefined"],
      }],
    ],
  },
  "targets": [
    {
      "target_name": "gridpatch",
      "sources": ["<@(engine_sources)", "src/addon.cc", "src/executable.cc", "src/interpreter.cc", "src/memory.cc",
                  "src/process.cc", "src/signals.cc", "src/system_threads.cc", "src/v8_calls.cc"],
      "includes": ["src/devices/devices.gypi", "src/flows/flows.gypi"],
      "dependencies": ["baseline"],
      "conditions": [["target_arch=='x64'", {"dependencies": ["avx2", "avx512"]}]],
    },
    {
      "target_name": "baseline",
      "type": "static_library",
      "sources": ["<@(kernel_sources)"],
      "defines": ["LIST_KERNELS=listBaselineKernels"],
    },
  ],
  "conditions": [
    ["target_arch=='x64'", {
      "targets": [
        {
          "target_name": "avx2",
          "type": "static_library",
          "sources": ["<@(kernel_sources)"],
          "defines": ["LIST_KERNELS=listAvx2Kernels"],
          "cflags": ["<@(avx2_flags)"],
          "xcode_settings": {"OTHER_CFLAGS": ["<@(avx2_flags)"]},
        },
        {
          "target_name": "avx512",
          "type": "static_library",
          "sources": ["<@(kernel_sources)"],
          "defines": ["LIST_KERNELS=listAvx512Kernels"],
          # GCC 12 warns of its own intrinsics, a thousand times over.
          "cflags": ["<@(avx512_flags)", "-Wno-maybe-uninitialized"],
          "xcode_settings": {"OTHER_CFLAGS": ["<@(avx512_flags)"]},
        },
      ],
    }],
  ],
}
