set(operations ${CMAKE_CURRENT_BINARY_DIR}/operations.inc)
add_custom_command(OUTPUT ${operations} COMMAND joyce-operations ${operations} DEPENDS joyce-operations)

set(sources
  agents.s channels.s data.s failures.s interpreter.s locks.s master.s records.s scheduler.s
  stack.s system_channel.s system_input.s umax.s)

# One image for each choice of kernel.ready_queues and kernel.spin.
set(images "")
foreach(single_queue 0 1)
  foreach(interlocked_spin 0 1)
    set(image ${CMAKE_CURRENT_BINARY_DIR}/kernel-${single_queue}${interlocked_spin}.coff)
    multimax_assemble(${image} kernel.s
      OPTIONS -I ${CMAKE_CURRENT_BINARY_DIR}
              -D single_queue=${single_queue} -D interlocked_spin=${interlocked_spin}
      DEPENDS ${sources} ${operations})
    list(APPEND images ${image})
  endforeach()
endforeach()

add_library(kernel STATIC kernel.cpp)
target_link_libraries(kernel PUBLIC support)
multimax_embed(kernel multimax::kernel::files ${images})
