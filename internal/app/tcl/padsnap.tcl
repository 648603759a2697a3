# The padsnap package, as printed by "padsnap tcl".
#
#   set report [padsnap::legalize -lef {tech.lef cells.lef} -def in.def \
#       -via_layer bond -pitch 2 -output out.def]
#   dict get $report nets_to_reroute
#
# padsnap::check, padsnap::drc, padsnap::inspect and padsnap::split are called likewise; -help lists the options of each.
# In OpenSTA, padsnap::write_slacks FILE writes the file that -slack reads.

package require Tcl 8.5-

namespace eval ::padsnap {
    # The binary to run. Set it after loading the package to use another.
    variable executable [encoding convertfrom [encoding system] @EXECUTABLE@]
    if {![file executable $executable]} {
        set executable padsnap
    }

    # The options of each command, and the kind of each.
    variable Options {@OPTIONS@
    }
}

# Moves the terminals, writes the DEF and returns the report as a dict.
proc ::padsnap::legalize {args} {
    lassign [Run legalize $args] status report
    if {$status == 1} {
        Fail 1 "the run is not clean: [Faults $report]"
    }
    return $report
}

# Returns the report as a dict. Violations are no error: see its keys legal and violations.
proc ::padsnap::check {args} {
    return [lindex [Run check $args] 1]
}

# Returns the report as a dict. Faults are an error only under -signoff: see its keys markers and open_nets.
proc ::padsnap::drc {args} {
    lassign [Run drc $args] status report
    set given [dict merge {-signoff false} [ParseOptions drc $args]]
    if {$status == 1 && [lindex [dict get $given -signoff] end]} {
        Fail 1 "the design is not clean: [Faults $report]"
    }
    return $report
}

# Returns what is in the files, and what the options select, as a dict.
proc ::padsnap::inspect {args} {
    return [lindex [Run inspect $args] 1]
}

# Writes the files of each die into the folder -output, and returns the report as a dict.
proc ::padsnap::split {args} {
    return [lindex [Run split $args] 1]
}

@SLACKS@

# Words what keeps a run from being clean, on all its dies.
proc ::padsnap::Faults {report} {
    set dies [list $report]
    if {[dict exists $report mate]} {
        lappend dies [dict get $report mate]
    }
    if {[dict exists $report dies]} {
        lappend dies {*}[dict get $report dies]
    }
    set faults {}
    if {[dict exists $report violations_after] && [dict get $report violations_after] > 0} {
        lappend faults "violations of fixed terminals: [dict get $report violations_after]"
    }
    foreach {key words} {
        markers "new violations" nets_to_reroute "nets are left to reroute"
        already_open "nets were open in the input" unchecked_rules "rules are not checked"
        open_nets "nets are open" unchecked_nets "nets are not checked"
    } {
        set count 0
        foreach die $dies {
            if {[dict exists $die $key]} {
                incr count [llength [dict get $die $key]]
            }
        }
        if {$count > 0} {
            lappend faults "$words: $count"
        }
    }
    return [join $faults "; "]
}

proc ::padsnap::Fail {status message} {
    return -code error -errorcode [list PADSNAP $status] "padsnap: $message"
}

# Returns the exit status, 0 or 1, and the report.
proc ::padsnap::Run {command words} {
    set given [ParseOptions $command $words]
    set file [lindex [dict get [dict merge {-report -} $given] -report] end]
    dict set given -report [list $file]
    if {[string match -nocase *.gz $file]} {
        Fail 2 "-report cannot end in .gz here, since Tcl must read it back"
    }

    # Joined to its flag, no value can look like a pipe or a redirection.
    set flags {}
    dict for {option values} $given {
        foreach value $values {
            lappend flags -$option=$value
        }
    }
    if {[dict exists $given -help]} {
        puts -nonewline [lindex [Execute [list $command --help]] 1]
        return {0 {}}
    }
    lassign [Execute [linsert $flags 0 $command]] status json
    if {$file ne "-"} {
        puts -nonewline $json
        set channel [open [regsub {^[|~]} $file {./&}]]
        fconfigure $channel -encoding utf-8
        set json [read $channel]
        close $channel
    }
    return [list $status [ParseJSON $json]]
}

# Returns a dict from each option that is given to the list of its values.
proc ::padsnap::ParseOptions {command words} {
    variable Options
    set kinds [dict get $Options $command]
    set given {}
    while {[llength $words]} {
        set words [lassign $words word]
        set option [regsub {^__?} [string map {- _} $word] -]
        if {$option eq "-o"} {
            set option -output
        }
        if {![dict exists $kinds $option]} {
            Fail 2 "unknown option \"$word\": must be one of [join [dict keys $kinds] {, }]"
        }
        set kind [dict get $kinds $option]
        if {$kind eq "switch" && ![string is boolean -strict [lindex $words 0]]} {
            set words [linsert $words 0 true]
        }
        if {![llength $words] || [dict exists $kinds [lindex $words 0]]} {
            Fail 2 "$word needs a value"
        }
        set words [lassign $words value]
        dict lappend given $option {*}[Values $kind $value]
    }
    return $given
}

# Returns what one word stands for, as a list.
proc ::padsnap::Values {kind word} {
    if {$kind eq "switch"} {
        return [expr {$word ? "true" : "false"}]
    }
    # A file's name is one path even if it would do as a list.
    set values [list $word]
    if {$kind in {values paths} && [string is list $word] && !($kind eq "paths" && [file isfile $word])} {
        set values $word
    }
    set result {}
    foreach value $values {
        if {$kind in {path paths} && [string match ~/* $value] && [info exists ::env(HOME)]} {
            set value $::env(HOME)[string range $value 1 end]
        }
        lappend result $value
    }
    return $result
}

# Runs padsnap and passes its messages on. Returns the exit status, 0 or 1, and its standard output.
proc ::padsnap::Execute {arguments} {
    variable executable
    set program $executable
    if {[file tail $program] ne $program} {
        set program [file join [pwd] $program]
    }
    # Tcl 8.5 has no pipes, and so gets the messages only when padsnap ends.
    set live [expr {![catch {lassign [chan pipe] said saying}]}]
    if {$live} {
        lappend arguments 2>@$saying
    }
    set failed [catch {open |[linsert $arguments 0 $program] r} channel]
    if {$live} {
        close $saying
    }
    if {$failed} {
        if {$live} {
            close $said
        }
        Fail 2 "$channel; put padsnap on PATH, or set ::padsnap::executable"
    }
    fconfigure $channel -encoding utf-8
    lassign [expr {$live ? [Follow $channel $said] : [list [read $channel] {}]}] output messages

    # Tcl counts any text on standard error as a failure; only the exit status says so here.
    set status 0
    if {[catch {close $channel} text details]} {
        set code [dict get $details -errorcode]
        regsub {(^|\n)child process exited abnormally$} $text {} text
        append messages $text
        switch -- [lindex $code 0] {
            NONE {}
            CHILDSTATUS {set status [lindex $code 2]}
            default {set status [lindex $code 2]; append messages "\nerror: ended by $status"}
        }
    }
    if {$status ni {0 1}} {
        regexp {^(.*?)(?:^|\n)error: (.*)$} $messages -> before messages
        if {[info exists before]} {
            Relay $before
        }
        Fail $status $messages
    }
    Relay $messages
    return [list $status $output]
}

# Reads both channels to their end, and passes on each message until one is an error.
# Returns the output, and the messages from the error on. It polls, so as not to run the tool's event loop.
proc ::padsnap::Follow {channel said} {
    fconfigure $channel -blocking 0
    fconfigure $said -blocking 0 -encoding utf-8
    set output {}
    set held {}
    while {![eof $channel] || ![eof $said]} {
        append output [set text [read $channel]]
        while {[gets $said line] >= 0} {
            if {[llength $held] || [string match {error: *} $line]} {
                lappend held $line
            } else {
                Relay $line
            }
        }
        if {$text eq ""} {
            after 5
        }
    }
    close $said
    fconfigure $channel -blocking 1
    return [list $output [join $held \n]]
}

proc ::padsnap::Relay {messages} {
    foreach line [::split $messages \n] {
        set to [expr {[string match warning:* $line] ? "stderr" : "stdout"}]
        puts $to $line
        flush $to
    }
}

# Returns objects as dicts and arrays as lists. Both are flat lists in Tcl, so commas and colons are skipped.
proc ::padsnap::ParseJSON {json} {
    set items {}
    set outer {}
    foreach token [regexp -all -inline {"(?:[^"\\]|\\.)*"|[][{}]|[-+.[:alnum:]]+} $json] {
        switch -- [string index $token 0] {
            \{ - \[ {
                lappend outer $items
                set items {}
            }
            \} - \] {
                set inner $items
                set items [lindex $outer end]
                set outer [lreplace $outer end end]
                lappend items $inner
            }
            \" {
                lappend items [subst -nocommands -novariables [string range $token 1 end-1]]
            }
            default {
                lappend items [string map {null {}} $token]
            }
        }
    }
    return [lindex $items 0]
}

package provide padsnap 1.0
