# The panel. It only calls the tol... commands, and shows what ::tolsmith::state gives. Users' text is always passed as
# a whole word, and is never part of a script.
namespace eval ::tolsmith {
    variable shown {}    ;# the state that the tables hold
    variable tables      ;# for each table of the state, its widget
    variable form        ;# what is typed or chosen, by field
    variable notice {}   ;# a style and a text: what the last action had to say
}

proc ::tolsmith::schedule_refresh {} {
    after cancel ::tolsmith::refresh
    after idle ::tolsmith::refresh
}

# Runs a command for a button. Returns whether it worked; if not, the notes say why.
proc ::tolsmith::attempt {args} {
    variable notice
    if {[llength [work]]} {return 0}
    .tolsmith configure -cursor watch
    update idletasks
    set failed [catch $args answer options]
    if {[dict exists $options -message]} {set answer [dict get $options -message]}
    .tolsmith configure -cursor {}
    set writes [expr {[lindex $args 0] in {tolsave tolexport tolsnapshot}}]
    set notice [expr {$failed ? [list fault $answer] : $writes ? [list done $answer] : {}}]
    refresh
    if {[llength [chosen dimensions]]} dimension_chosen
    if {$failed && [lindex $args 0] ne "tolselect" && [lindex [entry_of notes] 1 0] eq "fix"} {catch {tolselect -fix 1}}
    expr {!$failed}
}

# ---- Showing the state ----

proc ::tolsmith::entry_of {key} {
    variable shown
    expr {[dict exists $shown $key] ? [dict get $shown $key] : {}}
}

# The selected rows of a table, with the words that follow their cells.
proc ::tolsmith::chosen {key} {
    variable tables
    lmap item [$tables($key) selection] {lindex [entry_of $key] $item}
}

# The same, but an empty list is reported.
proc ::tolsmith::required {key} {
    variable notice
    set rows [chosen $key]
    if {[llength $rows]} {return $rows}
    set notice [list fault "First select a row among the $key."]
    refresh
    return
}

# Rows keep their selection while they stay the same things.
proc ::tolsmith::fill {key before} {
    variable tables
    set tree $tables($key)
    set rows [entry_of $key]
    if {$rows eq $before} return
    set names [lmap list [list $before $rows] {lmap row $list {lindex $row [expr {$key eq "dimensions" ? "end" : 0}]}}]
    if {[lindex $names 0] ne [lindex $names 1]} {$tree delete [$tree children {}]}
    set item -1
    foreach row $rows {
        if {![$tree exists [incr item]]} {$tree insert {} end -id $item}
        $tree item $item -values $row
    }
    if {$key in {requirements joints} && [llength $rows] == [llength $before] + 1} {$tree see $item}
}

proc ::tolsmith::show_notes {} {
    variable notice
    set text .tolsmith.panes.notes.text
    set notes [entry_of notes]
    if {[llength $notice] && $notice ni $notes} {set notes [linsert $notes 0 $notice]}
    if {$notes eq $::tolsmith::notes_shown} return
    set ::tolsmith::notes_shown $notes
    $text configure -state normal
    $text delete 1.0 end
    foreach note $notes {
        lassign $note style words number
        if {$style eq "fix"} {
            foreach {name title command} {take "Take" toltake show "Show faces" "tolselect -fix"} {
                $text window create end -padx 2 -pady 1 -window [ttk::button $text.$name$number -text $title -cursor arrow \
                    -command [list after idle [list ::tolsmith::attempt {*}$command $number]]]
            }
            set words " $words"
        }
        $text insert end [expr {$style eq "item" ? "\u2022 " : $style eq "warning" ? "Warning: " : ""}]$words\n $style
    }
    $text configure -state disabled
}

proc ::tolsmith::refresh {} {
    variable shown
    variable tables
    variable form
    if {![winfo exists .tolsmith]} return
    set before $shown
    set shown [state]
    foreach key [array names tables] {fill $key [expr {[dict exists $before $key] ? [dict get $before $key] : {}}]}
    foreach key {method colour} {set form($key) [string map {_ { }} [entry_of $key]]}
    set form(zones) [expr {[entry_of zones] eq "1"}]
    set chains [entry_of chains]
    .tolsmith.panes.result.view.chain configure -values [lmap row $chains {lindex $row 0}]
    set current [lsearch -exact [lmap row $chains {lrange $row 1 2}] [lrange [entry_of chain] 0 1]]
    if {$current >= 0} {.tolsmith.panes.result.view.chain current $current}
    .tolsmith.panes.study.parts.made.material configure -values [entry_of materials]
    set name [file tail [entry_of input]][expr {[entry_of unsaved] eq "1" ? "*" : ""}]
    wm title .tolsmith [expr {$shown eq "" ? "Tolsmith" : "$name ([entry_of units]) \u2013 Tolsmith"}]
    show_notes
}

proc ::tolsmith::watch_selection {} {
    variable form
    after cancel ::tolsmith::watch_selection
    if {![winfo exists .tolsmith]} return
    lassign [work] stage fraction
    if {$stage ne ""} {
        set form(faces) "$stage\u2026"
        .tolsmith.progress configure -mode [expr {$fraction > 0 ? "determinate" : "indeterminate"}]
        if {$fraction > 0} {.tolsmith.progress configure -value [expr {100 * $fraction}]} {.tolsmith.progress step 8}
        place .tolsmith.progress -in .tolsmith.faces -relx 0.35 -relwidth 0.63 -rely 0.5 -anchor w
    } elseif {[catch selected_faces faces] || ![llength $faces]} {
        set form(faces) "Click a face in the 3-D view, and Shift-click a second. To reach a hidden face, see through the\
                         parts that cover it (Parts)."
    } elseif {[llength $faces] > 3} {
        set form(faces) "Selected: [llength $faces] faces"
    } else {
        set form(faces) "Selected: [join $faces {  +  }]"
    }
    if {$stage eq ""} {place forget .tolsmith.progress}
    after 200 ::tolsmith::watch_selection
}

# ---- What the buttons do ----

proc ::tolsmith::may_discard {} {
    expr {[entry_of unsaved] ne "1" || [tk_messageBox -parent .tolsmith -type okcancel -default cancel -icon warning \
        -title Tolsmith -message "The study has changes that are not saved. Discard them?"] eq "ok"}
}

proc ::tolsmith::ask_path {dialog args} {
    set input [entry_of input]
    $dialog -parent .tolsmith -initialdir [expr {$input eq "" ? [pwd] : [file dirname $input]}] {*}$args
}

proc ::tolsmith::open_file {} {
    if {![may_discard]} return
    set path [ask_path tk_getOpenFile -filetypes {
        {"Studies and models" {.toml .step .stp .stpz .p21 .STEP .STP}} {"All files" *}}]
    if {$path ne ""} {attempt tolopen -- $path}
}

proc ::tolsmith::save_study {} {
    set path [ask_path tk_getSaveFile -defaultextension .toml -filetypes {{Studies .toml}}]
    if {$path ne ""} {attempt tolsave -overwrite -- $path}
}

proc ::tolsmith::export_results {} {
    set path [ask_path tk_chooseDirectory -title "Folder for the annotated STEP file and the results"]
    if {$path ne ""} {attempt tolexport -- $path}
}

proc ::tolsmith::save_picture {} {
    set path [ask_path tk_getSaveFile -defaultextension .png -filetypes {{Pictures .png}}]
    if {$path ne ""} {attempt tolsnapshot -- $path}
}

# The flags for those of the form's fields that are filled in.
proc ::tolsmith::flags {args} {
    variable form
    concat {*}[lmap field $args {
        if {[string trim $form($field)] in {{} automatic}} continue
        list -$field $form($field)
    }]
}

proc ::tolsmith::add_requirement {} {
    variable form
    set name [string trim $form(name)]
    set taken [lmap row [entry_of requirements] {lindex $row 0}]
    for {set serial 1} {$name eq ""} {incr serial} {
        if {"requirement $serial" ni $taken} {set name "requirement $serial"}
    }
    if {[attempt tolrequire {*}[flags tolerance min max stack kind fastener] -- $name]} {
        array set form {name {} fastener {}}
    }
}

proc ::tolsmith::requirement_chosen {} {
    variable form
    foreach row [chosen requirements] {
        lassign [lrange $row 5 end] form(tolerance) form(min) form(max) form(stack) form(fastener)
    }
    if {[llength [entry_of dimensions]] && [llength [entry_of requirements]] > 1 && ![llength [work]]} {
        foreach row [chosen requirements] {catch {tolshow -chain [lindex $row 0] -fit}}
    }
}

# Runs the command for the selected row, with its cell or word at `index` as the last argument.
proc ::tolsmith::on_row {key index args} {
    foreach row [required $key] {attempt {*}$args [lindex $row $index]}
}

proc ::tolsmith::change_limits {} {on_row requirements 0 tollimits {*}[flags tolerance min max stack fastener] --}

proc ::tolsmith::finding_chosen {} {
    variable notice
    foreach row [chosen findings] {
        if {[attempt tolselect -scanned [lindex $row 0]]} {set notice [list done "[lindex $row 1]: [lindex $row 4]"]}
    }
}

proc ::tolsmith::set_material {} {
    variable form
    set parts [lmap row [required parts] {lindex $row 0}]
    if {[llength $parts]} {attempt tolmaterial -- $form(material) {*}$parts}
}

proc ::tolsmith::set_role {} {
    variable form
    set parts [lmap row [required parts] {lindex $row 0}]
    if {[llength $parts]} {attempt tolrole -- $form(role) {*}$parts}
}

proc ::tolsmith::part_chosen {} {
    variable form
    set form(evidence) "A role with a ? is a guess. Select a part to see why."
    foreach row [chosen parts] {
        set form(evidence) "[lindex $row 0]: [lindex $row 6]"
        set form(role) [string trimright [lindex $row 5] ?]
    }
}

proc ::tolsmith::add_joint {} {
    variable form
    set setting [expr {$form(joint) eq "fixed" && [string trim $form(setting)] ne "" ? [list -tolerance $form(setting)] : {}}]
    attempt toljoint $form(joint) {*}$setting
}

proc ::tolsmith::set_bought {} {
    variable form
    foreach row [required parts] {
        if {![attempt tolfix -part -- [lindex $row 0] $form(bought)]} break
    }
}

proc ::tolsmith::see_through {} {
    set chosen [required parts]
    set parts [lmap row [entry_of parts] {
        if {[lindex $row 4] eq "" && $row ni $chosen} continue
        lindex $row 0
    }]
    if {[llength $chosen]} {attempt tolthrough -- {*}$parts}
}

proc ::tolsmith::dimension_chosen {} {
    catch {tolhighlight -- {*}[lmap row [chosen dimensions] {lindex $row end}]}
}

proc ::tolsmith::fix_dimension {} {
    variable form
    foreach row [required dimensions] {attempt tolfix -- [lindex $row end] $form(fixed)}
}

proc ::tolsmith::choose_view {field} {
    variable form
    lassign [lindex [entry_of chains] [.tolsmith.panes.result.view.chain current]] label chain rival
    switch $field {
        method {attempt tolmethod $form(method)}
        colour {attempt tolshow -colour $form(colour)}
        chain {attempt tolshow -chain $chain {*}[expr {$rival eq "" ? {} : [list -rival $rival]}] -fit}
    }
}

# ---- Building it ----

# `columns` has a heading, a width and an anchor for each; those anchored west stretch.
proc ::tolsmith::make_table {parent key height columns {on_select {}}} {
    variable tables
    set box [ttk::frame $parent.table]
    set names [lmap {heading width anchor} $columns {set heading}]
    set tree [ttk::treeview $box.tree -columns $names -show headings -height $height \
        -selectmode [expr {$key eq "parts" ? "extended" : "browse"}] -yscrollcommand [list $box.bar set]]
    foreach {heading width anchor} $columns {
        $tree heading $heading -text $heading -anchor $anchor
        set width [expr {max($width, [font measure TkHeadingFont $heading] + 14)}]
        $tree column $heading -width $width -anchor $anchor -stretch [expr {$anchor eq "w"}]
    }
    pack [ttk::scrollbar $box.bar -command [list $tree yview]] -side right -fill y
    pack $tree -fill both -expand 1
    pack $box -fill both -expand 1
    bind $tree <<TreeviewSelect>> [namespace code $on_select]
    set tables($key) $tree
}

# A line of widgets at the foot of `path`'s parent, each given as a kind, a name, a text and a width, script or choices.
proc ::tolsmith::make_line {path widgets} {
    variable form
    ttk::frame $path
    foreach {kind name text detail} $widgets {
        if {$kind eq "button"} {
            pack [ttk::button $path.$name -text $text -command [namespace code $detail]] -side left -padx {0 4}
            continue
        }
        if {$text ne ""} {pack [ttk::label $path.${name}_label -text $text] -side left -padx {0 3}}
        set form($name) [expr {$kind eq "choice" ? [lindex $detail 1] : ""}]
        if {$kind eq "choice"} {
            ttk::combobox $path.$name -state readonly -width [lindex $detail 0] -values [lrange $detail 1 end]
        } else {
            ttk::entry $path.$name -width $detail
        }
        $path.$name configure -textvariable ::tolsmith::form($name)
        pack $path.$name -side left -padx {0 8}
    }
    set others [pack slaves [winfo parent $path]]
    pack $path -side bottom -fill x -pady {4 0} {*}[expr {[llength $others] ? [list -before [lindex $others 0]] : {}}]
}

proc ::tolsmith::make_study_tabs {tabs} {
    ttk::notebook $tabs
    foreach {name title} {requirements Requirements findings Scan joints Joints parts Parts} {
        $tabs add [ttk::frame $tabs.$name -padding 5] -text $title
    }
    make_table $tabs.requirements requirements 4 \
        {Name 190 w Kind 75 center Nominal 85 e Asked 130 e Status 80 center} requirement_chosen
    make_line $tabs.requirements.limits {
        entry tolerance "Tolerance \u00b1" 9   entry min "or min" 7   entry max max 7
        choice stack Stack {10 statistical worst-case}}
    make_line $tabs.requirements.new {
        entry name Name 20   choice kind Kind {10 automatic distance clearance angle float pattern}
        button add "Add from selected faces" add_requirement}
    make_line $tabs.requirements.row {
        entry fastener "A pattern's screw \u00d8" 5   button change "Apply limits to row" change_limits
        button remove "Remove row" {on_row requirements 0 tolremove -requirement}}

    make_table $tabs.findings findings 4 {# 30 e "Gap or fit" 220 w Size 60 e Assumed 70 e Remarks 170 w} finding_chosen
    make_line $tabs.findings.row {
        entry maxgap "Widest gap" 6   button scan Scan {attempt tolscan {*}[flags maxgap]}
        button use "Add row as requirement" {on_row findings 0 tolrequire -scanned}}

    make_table $tabs.joints joints 4 {# 30 e Kind 100 center From 220 w To 220 w}
    make_line $tabs.joints.row {
        choice joint Kind {8 touch coaxial ignore fixed}   entry setting "Fixed \u00b1" 6
        button add "Add from selected faces" add_joint
        button remove "Remove row" {on_row joints 0 tolremove -joint}}

    make_table $tabs.parts parts 4 \
        {Part 170 w Count 50 center Material 120 w Bought 80 center Through 70 center Role 75 center} part_chosen
    $tabs.parts.table.tree configure -displaycolumns {Part Count Role Material Bought Through}
    pack [ttk::label $tabs.parts.evidence -textvariable ::tolsmith::form(evidence) -width 1] \
        -side bottom -fill x -before $tabs.parts.table
    part_chosen
    make_line $tabs.parts.made {
        choice material Material {22 {}}   button set Set set_material
        button through "See through" see_through   button all "Show all" {attempt tolthrough}}
    make_line $tabs.parts.buy {
        choice role Role {8 made bought bearing fastener soft guessed}   button overrule Set set_role
        entry bought "Bought, to" 9   button set Set set_bought
        button free "Not bought" {on_row parts 0 tolfix -part -free --}}
    return $tabs
}

proc ::tolsmith::make_result {box} {
    ttk::frame $box -padding {0 4}
    make_table $box dimensions 7 \
        {Part 165 w Dimension 115 w Nominal 70 e Tolerance 105 e Share 50 e Minutes 70 e} dimension_chosen
    make_line $box.row {
        entry fixed "Fix row at" 10   button fix Fix fix_dimension
        button free Free {on_row dimensions end tolfix -free --}}
    make_line $box.view {
        choice method Method {14 suggested optimal equal "precision factor" proportional}
        choice colour "Colour by" {6 cost share}   choice chain Show {20 {}}}
    pack [ttk::checkbutton $box.row.zones -text "Count tilt and runout (zones)" -variable ::tolsmith::form(zones) \
        -command {::tolsmith::attempt tolzones [expr {$::tolsmith::form(zones) ? "on" : "off"}]}] -side right
    pack $box.view -side top -pady {0 4}
    foreach field {method colour chain} {bind $box.view.$field <<ComboboxSelected>> [list ::tolsmith::choose_view $field]}
    bind $box.table.tree <Escape> {%W selection set {}}
    return $box
}

proc ::tolsmith::make_notes {box} {
    set ::tolsmith::notes_shown {}
    ttk::frame $box
    text $box.text -height 8 -width 40 -wrap word -state disabled -font TkDefaultFont -padx 6 -pady 4 -spacing3 3 \
        -relief flat -background white -foreground black -yscrollcommand [list $box.bar set]
    foreach {style options} {
        heading {-font TkHeadingFont}   fault {-foreground #b3121a}   warning {-foreground #8a5a00}
        done {-foreground #0d6b42}      item {-lmargin2 10 -foreground #444a55}
    } {
        $box.text tag configure $style {*}$options
    }
    grid $box.text [ttk::scrollbar $box.bar -command [list $box.text yview]] -sticky news
    grid rowconfigure $box 0 -weight 1
    grid columnconfigure $box 0 -weight 1
    return $box
}

proc ::tolsmith::make_panel {} {
    variable shown {}
    variable notice {}
    toplevel .tolsmith
    set page [ttk::frame .tolsmith.bar -padding {6 2 6 4}]
    make_line $page.actions {
        button open Open\u2026 open_file                button save "Save study\u2026" save_study
        button export Export\u2026 export_results       button picture Picture\u2026 save_picture
        button allocate Allocate {attempt tolallocate}  button review Review {attempt tolreview}
        button fit Fit {attempt tolshow -fit}}
    pack $page -fill x
    set background [ttk::style lookup TFrame -background]
    pack [label .tolsmith.faces -textvariable ::tolsmith::form(faces) -height 2 -padx 8 -justify left -anchor w \
        -foreground #0d6b42 -background $background] -fill x
    bind .tolsmith.faces <Configure> {%W configure -wraplength [expr {%w - 16}]}
    ttk::progressbar .tolsmith.progress
    set panes [ttk::panedwindow .tolsmith.panes -orient vertical]
    $panes add [make_study_tabs $panes.study] -weight 2
    $panes add [make_result $panes.result] -weight 2
    $panes add [make_notes $panes.notes] -weight 3
    pack $panes -fill both -expand 1 -padx 6 -pady {2 6}
    .tolsmith configure -background $background
}

proc ::tolsmith::show_panel {} {
    if {![winfo exists .tolsmith]} make_panel
    wm deiconify .tolsmith
    refresh
    watch_selection
}

package require Tk
wm withdraw .
ttk::style theme use clam
ttk::style configure TButton -padding {8 3} -width 0
ttk::style configure Treeview -rowheight [expr {[font metrics TkDefaultFont -linespace] + 3}]
ttk::style map TCombobox -fieldbackground {readonly white} -foreground {readonly black}
