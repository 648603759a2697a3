# In OpenSTA, writes the file that -slack reads: each timed pin, its setup slack and its drive. Returns how many rows it has.
proc ::padsnap::write_slacks {path} {
    if {[namespace which ::sta::time_ui_sta] eq ""} {
        Fail 2 "write_slacks needs OpenSTA; in another timer, write rows of a net or pin and its slack in ps"
    }
    set picos [expr {[::sta::time_ui_sta 1.0] * 1e12}]
    set rows {}
    foreach port [get_ports *] {
        lappend rows {*}[SlackRow $port $picos {}]
    }
    set drives {}
    foreach pin [get_pins -hierarchical *] {
        if {[$pin is_hierarchical]} {
            continue
        }
        set port [$pin liberty_port]
        if {![dict exists $drives $port]} {
            dict set drives $port [Drive $port]
        }
        lappend rows {*}[SlackRow $pin $picos [dict get $drives $port]]
    }
    if {![llength $rows]} {
        Fail 2 "no pin has a slack; link the design and read its constraints first"
    }
    set file [open [regsub {^[|~]} $path {./&}] w]
    fconfigure $file -encoding utf-8
    puts $file [join [linsert $rows 0 pin,slack_ps,drive] \n]
    close $file
    return [llength $rows]
}

# Returns a list of one row, or of none if the pin or port is on no constrained path.
proc ::padsnap::SlackRow {object picos drive} {
    if {[catch {list [get_property $object slack_max_rise] [get_property $object slack_max_fall]} slacks]} {
        set slacks [list [get_property $object max_rise_slack] [get_property $object max_fall_slack]] ;# as release 2.0 calls them
    }
    set worst Inf
    foreach slack $slacks {
        if {[string is double -strict $slack] && $slack * $picos < min($worst, 1e12)} {
            set worst [expr {$slack * $picos}]
        }
    }
    if {$worst == Inf} {
        return {}
    }
    set name [get_full_name $object]
    if {[regexp {[\s,;"#|]} $name]} {
        set name \"[string map {\" \"\"} $name]\"
    }
    return [list [format %s,%.2f,%s $name $worst $drive]]
}

# Returns the ps that one more fF costs at a pin of a library cell, which is its resistance in kilohms, or nothing if it drives nothing.
proc ::padsnap::Drive {port} {
    if {$port eq "NULL"} {
        return {}
    }
    if {[catch {expr {[get_property $port drive_resistance] * [::sta::resistance_ui_sta 1.0]}} ohms]} {
        # Release 2.0 has other names, and gives ohms whatever the units in use.
        set ohms [expr {max([get_property $port drive_resistance_rise_max], [get_property $port drive_resistance_fall_max])}]
    }
    if {$ohms > 0 && $ohms < 1e9} {
        return [format %.4g [expr {$ohms / 1000.0}]]
    }
    return {}
}
