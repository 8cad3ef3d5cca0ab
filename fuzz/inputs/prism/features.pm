dtmc
const int N;
const double p = 1 / (N + 1);
const bool on = N >= 2 => true;
formula top = max(x, y) = N;
global g : [-1..1] init 0;
module left
  x : [0..N];
  [step] x < N & on -> p : (x' = x + 1) + 1 - p : true;
  [] x = N -> (x' = mod(floor(pow(2, x) / 3), N)) & (g' = top ? -1 : 1);
endmodule
module right = left [x = y, y = x] endmodule
label "top" = top | !(ceil(log(4, 2)) != round(1.5e0) <=> -x ^ 2 > 1);
rewards "steps" [step] true : 1; endrewards
