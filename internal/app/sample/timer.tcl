# Times the sample in OpenSTA, and writes its slacks to slack.csv:
#
#   DEF=routed.def sta -no_splash -exit timer.tcl
#
# In a real flow your library, netlist, constraints and extracted parasitics take the
# place of all but the last three lines. Here they are made up, from the DEF alone.

proc save {path text} {
    set file [open $path w]
    puts $file $text
    close $file
}

# Returns the Liberty text of a cell that takes 10 ps, and 4 ps more for each fF.
proc gate {name inputs} {
    set pins {}
    set arcs {}
    foreach input $inputs {
        append pins "pin ($input) { direction : input; capacitance : 0.5; }\n"
        append arcs "timing () { related_pin : \"$input\"; timing_sense : negative_unate;\n"
        foreach table {cell_rise cell_fall rise_transition fall_transition} {
            append arcs "$table (by_load) { values (\"10, 410\"); }\n"
        }
        append arcs "}\n"
    }
    return "cell ($name) {\n$pins pin (Y) { direction : output;\n$arcs}\n}\n"
}

set library {delay_model : table_lookup; time_unit : "1ps"; capacitive_load_unit (1, ff); pulling_resistance_unit : "1kohm";
lu_table_template (by_load) { variable_1 : total_output_net_capacitance; index_1 ("0, 100"); }
}
foreach edge {rise fall} {
    foreach {threshold percent} {input 50 output 50 slew_lower 20 slew_upper 80} {
        append library "${threshold}_threshold_pct_$edge : $percent;\n"
    }
}
foreach die {{} _T} {
    append library [gate INV$die A] [gate NAND2$die {A B}]
}
save timer.lib "library (sample) {\n$library}"

set file [open $env(DEF)]
set design [read $file]
close $file
regexp {MICRONS (\d+)} $design -> units
foreach {-> instance cell} [regexp -all -inline {\- (\S+) ((?:INV|NAND2)\S*) \+} $design] {
    set cells($instance) $cell
}

# Only the gates are timed, and every net is a port, so that paths begin and end at the other cells.
# A net's load is 0.2 fF for each micron of wire.
set nets [string range $design [string first "\nNETS" $design] [string first "\nEND NETS" $design]]
set ports {}
set body {}
set loads {}
foreach net [lrange [split $nets ";"] 1 end-1] {
    regexp {\- (\S+)} $net -> name
    set wire "\\$name " ;# escaped, since it may hold brackets
    set paths [lassign [split [string map {NEW +} $net] +] connections]
    set driven 0
    foreach {-> instance pin} [regexp -all -inline {\( (\S+) (\S+) \)} $connections] {
        if {[info exists cells($instance)]} {
            lappend wires($instance) ".${pin}($wire)"
            set driven [expr {$driven || $pin eq "Y"}]
        }
    }
    lappend ports $wire
    append body "[expr {$driven ? "output" : "input"}] $wire;\n"
    set length 0
    foreach path $paths {
        set points [regexp -all -inline {\( (\S+) (\S+)(?: \d+)? \)} $path]
        foreach {-> x y} $points {
            if {![info exists lastX]} { lassign [list $x $y] lastX lastY }
            if {$x ne "*"} { incr length [expr {abs($x - $lastX)}]; set lastX $x }
            if {$y ne "*"} { incr length [expr {abs($y - $lastY)}]; set lastY $y }
        }
        unset -nocomplain lastX lastY
    }
    dict set loads $name [expr {0.2 * $length / $units}]
}
foreach instance [lsort [array names wires]] {
    append body "$cells($instance) $instance ([join $wires($instance) {, }]);\n"
}
save timer.v "module sample ([join $ports {, }]);\n${body}endmodule"

read_liberty timer.lib
read_verilog timer.v
link_design sample
create_clock -name clock -period 70
set_input_delay 0 -clock clock [all_inputs]
set_driving_cell -lib_cell INV [all_inputs]
set_output_delay 0 -clock clock [all_outputs]
foreach port [get_ports *] { set_load [dict get $loads [string map {\\ {}} [get_full_name $port]]] $port }

report_tns -digits 0
eval [exec padsnap tcl]
padsnap::write_slacks slack.csv
