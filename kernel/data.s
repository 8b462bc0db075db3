# The kernel's variables. Those that different processors write at different times are kept in
# different cache lines.

page_bytes      = 4096
apart           = 16
text_bytes      = 400
input_buffer_bytes = 1024

        .bss

# Private: each process has its own copy.
private_stack:  .space  4
processors:     .space  4
counter_address: .space 4
process_ids:    .space  4 * most_processors
text:           .space  text_bytes      # a number or string on its way in or out
                .space  256
signal_stack_top:

        .balign page_bytes
shared_start:
stop_signal:    .space  4
start_time:     .space  4
stack_bottom:   .space  4
stack_limit:    .space  4

        .balign apart
stack_lock:     .space  4
stack_top:      .space  4
processors_up:  .space  4

        .balign apart
system_lock:    .space  4
input_next:     .space  4
input_length:   .space  4
input_ended:    .space  4
input_buffer:   .space  input_buffer_bytes

        .balign apart
failure_claimed: .space 4
failure_message: .space 4
failure_agent:  .space  4
failure_ip:     .space  4
failure_values: .space  12

        .balign 256
ready_queues:   .space  queue_bytes * most_processors

program:
