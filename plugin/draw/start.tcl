# Opens the 3-D view and the panel, and does the work of `tolsmith view`.
namespace eval ::tolsmith {
    variable panel_width 640
}

# A view of our own gets our looks. One that the user opened is left as it is.
proc ::tolsmith::open_view {{place {-width 1200 -height 800}}} {
    if {![llength [info commands ::vinit]]} {uplevel #0 {pload VISUALIZATION}}
    vinit -name Tolsmith {*}$place
    vbackground -color WHITE
    # Smooth edges would double the time of a frame that is drawn in software.
    if {![string match llvmpipe* [vglinfo RENDERER]]} {vrenderparams -msaa 4}
    vzbufftrihedron -position right_lower -type zbuffer -colorLabels GRAY30 -scale 0.11 -size 0.6
}

# The panel has an interpreter of its own, because DRAW replaces Tk's `grid`, without which not even a file dialog opens.
proc ::tolsmith::in_panel {args} {interp eval tolsmith_panel $args}

proc ::tolsmith::changed {} {
    if {[interp exists tolsmith_panel]} {in_panel ::tolsmith::schedule_refresh}
}

proc tolpanel {} {
    if {![interp exists tolsmith_panel]} {
        interp create tolsmith_panel
        foreach command [list {*}$::Draw_Groups(Tolsmith) ::tolsmith::state ::tolsmith::selected_faces ::tolsmith::work] {
            interp alias tolsmith_panel $command {} $command
        }
        if {[catch {interp eval tolsmith_panel $::tolsmith::panel_script} why]} {
            interp delete tolsmith_panel
            error "The panel needs Tk and an X display: $why"
        }
    }
    ::tolsmith::in_panel ::tolsmith::show_panel
    return
}
set ::Draw_Helps(tolpanel) "tolpanel\n\t\t: Opens the panel, which offers these commands by mouse."
lappend ::Draw_Groups(Tolsmith) tolpanel

# DRAW drops the argument of `exit`, so the program reads its exit status from here.
proc ::tolsmith::set_status {status} {
    set file [open $::env(TOLSMITH_STATUS) w]
    puts -nonewline $file $status
    close $file
}

# Ends DRAW as the program itself would end on that error.
proc ::tolsmith::give_up {message options} {
    lassign [dict get $options -errorcode] family code status
    if {$family ne "TOLSMITH"} {lassign {internal 3} code status}
    puts stderr "error: \[$code\] $message"
    set_status $status
    exit
}

# A model whose requirement fails is still pictured, since the picture shows the part at fault.
proc ::tolsmith::take_snapshot {input picture} {
    set failed [catch {tolopen -- $input} message options]
    if {$failed && [state] eq ""} {give_up $message $options}
    if {[catch {tolsnapshot -- $picture} wrote trouble]} {give_up $wrote $trouble}
    puts $wrote
    if {$failed} {give_up $message $options}
    foreach line [lrange [split $message \n] 1 end] {puts stderr $line}
    set_status 0
    exit
}

proc ::tolsmith::open_windows {input} {
    variable panel_width
    wm withdraw .
    set left [expr {$panel_width + 12}]
    set width [expr {max(400, min(1400, [winfo screenwidth .] - $left - 12))}]
    set height [expr {max(400, min(940, [winfo screenheight .] - 90))}]
    open_view [list -left $left -top 40 -width $width -height $height]
    tolpanel
    in_panel wm geometry .tolsmith ${panel_width}x$height+0+40
    in_panel wm protocol .tolsmith WM_DELETE_WINDOW {if {[::tolsmith::may_discard]} exit}
    set_status 0
    in_panel update
    in_panel ::tolsmith::attempt tolopen -- $input
}

# The paths come in the environment, so that no letter of them is ever read as Tcl.
proc ::tolsmith::start {} {
    dtracelevel warning
    if {[catch {
        if {[info exists ::env(TOLSMITH_SNAPSHOT)]} {take_snapshot $::env(TOLSMITH_INPUT) $::env(TOLSMITH_SNAPSHOT)}
        open_windows $::env(TOLSMITH_INPUT)
    } message options]} {
        give_up $message $options
    }
}
