# ns32000-conform must pass a right vector, and fail one that is wrong in any respect.
set(rest [=["f":[0,0,0,0,0,0,0,0],"sp":512,"fp":0,"sb":0,"mod":0,"fsr":0]=])
# addb r0, 0(r1): 200 + 100 leaves 44 and a carry.
string(CONCAT right
  [=[{"name":"addb","initial":{"r":[200,64,0,0,0,0,0,0],"pc":256,"psr":768,]=] "${rest}"
  [=[,"ram":[[256,64],[257,2],[258,0],[64,100]]},]=]
  [=["final":{"r":[200,64,0,0,0,0,0,0],"pc":259,"psr":769,]=] "${rest}" [=[,"ram":[[64,44]]}}]=])

function(expect from to status message)
  string(REPLACE "${from}" "${to}" vector "${right}")
  file(WRITE conform_vector.jsonl "${vector}\n")
  execute_process(COMMAND ${CONFORM} INPUT_FILE conform_vector.jsonl
    RESULT_VARIABLE result OUTPUT_VARIABLE output)
  if(NOT result EQUAL status OR NOT output MATCHES "${message}")
    message(SEND_ERROR "with ${to}: status ${result} and\n${output}")
  endif()
endfunction()

expect("addb" "right" 0 "^1 passed, 0 failed")
expect("769" "768" 1 "psr is 0x301, not 0x300")
expect("259" "260" 1 "pc is 0x103, not 0x104")
expect("64,44" "64,45" 1 "byte 0x40 is 0x2c, not 0x2d")
expect("[[64,44]]" "[]" 1 "byte 0x40 is 0x2c, not 0x64")
expect("\"name\"" "\"trap\"" 1 "the trap is none")
expect("final" "other" 1 "0 passed, 1 failed")
