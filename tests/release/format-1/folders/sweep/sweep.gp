# In this folder, `gnuplot sweep.gp` writes sweep.svg.
set terminal svg size 800,500 noenhanced background 'white'
set output 'sweep.svg'
set grid
set key top left
set yrange [0:*]
set title ''
set xlabel 'traffic.rate'
set ylabel 'Mean latency (cycles)'
plot 'sweep.dat' index 0 with yerrorlines title ''
