// Goes straight to the office.
//   O . . . .
//   ^ . . . .
//   ^ . . . .
//   ^ . . . .
//   ^ . . . .
dtmc

formula north = x=0&y=0 | x=0&y=1 | x=0&y=2 | x=0&y=3;

module robot
  x : [0..4] init 0;
  y : [0..4] init 0;
  [] north -> (y'=y+1);
  [] x=0&y=4 -> true;
endmodule

label "coffee" = x=3&y=3;
label "office" = x=0&y=4;
label "vase" = x=2&y=2;
