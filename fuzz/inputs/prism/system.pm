probabilistic
module a x : bool; [go] true -> 0.25 : (x' = !x) + 0.75 : true; endmodule
module b y : [0..3]; [run] y < 3 -> (y' = func(min, y + 2, 3)); endmodule
init !x & y <= 1 endinit
system (a |[go]| b {run <- go}) / {go} endsystem
