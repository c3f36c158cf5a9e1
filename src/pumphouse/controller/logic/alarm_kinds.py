"""Every alarm, as data: what it says, how it sounds, its likely cause, and what to do."""

from dataclasses import dataclass

from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.controller.logic.view import Priority, Sound


@dataclass(frozen=True, slots=True)
class AlarmKind:
    priority: Priority
    text: Phrase
    cause: Phrase
    action: Phrase
    on_s: float = 0.0  # the condition must hold this long to raise it
    off_s: float = 0.0  # and be gone this long to clear it
    under: tuple[str, ...] = ()  # while an alarm of one of these kinds stands, this is listed beneath it

    @property
    def sound(self) -> Sound:
        """Urgent alarms are those that stop a machine."""
        return "bell" if self.priority == "urgent" else "buzzer"


SHUTDOWN = ("power-loss", "emergency-stop")

# fmt: off
ALARMS: dict[str, AlarmKind] = {
    # ---- The whole station stops ----
    "emergency-stop": AlarmKind("urgent", say("Emergency stop"),
        say("A stop button was pressed, or its circuit is broken."),
        say("Make sure that everyone is clear, release the button, then reset.")),
    "power-loss": AlarmKind("urgent", say("Mains power has failed"),
        say("The supply or the incoming breaker has tripped."),
        say("Check that every valve has shut, and call the supplier. Automatic pumps restart by themselves."),
        off_s=5),
    "watchdog": AlarmKind("urgent", say("The I/O watchdog dropped the outputs"),
        say("The link or the controller was down for longer than the watchdog allows."),
        say("Automatic pumps restart by themselves. Start manual ones again."), off_s=60),
    "well-trip": AlarmKind("urgent", say("The well fell to its trip level"),
        say("The screen is blocked, or the lake was drawn too low."),
        say("Rake the screen. Automatic pumps restart when the well recovers."), off_s=30),

    # ---- One pump or pair trips, and latches ----
    "prime-lost": AlarmKind("urgent", say("{subject} lost its prime"),
        say("Air is leaking in, most often at the gland."),
        say("Check the gland and its seal water, then reset.")),
    "dry-running": AlarmKind("urgent", say("{subject} is running dry"),
        say("The motor has no load: the impeller is out of the water, or the drive has parted."),
        say("Check the well level and the coupling, then reset.")),
    "lube-lost": AlarmKind("urgent", say("{subject} lost its bearing oil"),
        say("The oil pump has stopped, or its filter or pipe is blocked."),
        say("Check the oil pump, the filter and the oil level, then reset.")),
    "seal-water-lost": AlarmKind("urgent", say("{subject} lost its seal water"),
        say("The water supply pump has stopped, or the strainer or valve is blocked."),
        say("Restore the water supply, then reset.")),
    "bearing-hot": AlarmKind("urgent", say("{subject}'s bearing is too hot"),
        say("The oil is poor, or the bearing is damaged."),
        say("Let it cool and inspect it before you reset.")),
    "vibration-high": AlarmKind("urgent", say("{subject} is vibrating severely"),
        say("There is debris in the impeller, heavy cavitation, or a damaged bearing."),
        say("Inspect the impeller and the bearings, then reset.")),
    "overload": AlarmKind("urgent", say("{subject}'s motor is overloaded"),
        say("The impeller is fouled, a bearing is seizing, or a phase is lost."),
        say("Turn the shaft by hand, reset the protection relay, then reset.")),
    "motor-stopped": AlarmKind("urgent", say("{subject}'s motor stopped by itself"),
        say("Its contactor or breaker has dropped out."),
        say("Check the switchgear, then reset.")),
    "motor-uncommanded": AlarmKind("urgent", say("{subject}'s motor is running though it is switched off"),
        say("Its contactor has welded, or the auxiliary contact has stuck."),
        say("Open its breaker at the switchboard, then reset.")),
    "resistor-time": AlarmKind("urgent", say("{subject} stayed too long on its starting resistor"),
        say("The short-circuiting contactor did not close."),
        say("Let the resistor cool, check the starter, then reset.")),
    "shut-off-time": AlarmKind("urgent", say("{subject} ran too long against a shut valve"),
        say("The discharge valve has stuck, or the lift is beyond the pump."),
        say("Check the valve and the level difference, then reset.")),
    "reverse-flow": AlarmKind("urgent", say("Water is flowing backwards through {subject}"),
        say("The discharge valve is not holding the river back."),
        say("Shut the discharge valve by hand, then reset.")),
    "reverse-rotation": AlarmKind("urgent", say("{subject} is turning backwards"),
        say("Water is running back through it, or two phases are swapped."),
        say("Shut the discharge valve and wait for the shaft to stop, then reset.")),
    "discharge-not-shut": AlarmKind("urgent", say("{subject}'s discharge valve is not shut"),
        say("Debris is caught in it, or its cylinder has failed. The river can run back into the lake."),
        say("Shut it by hand at once, then reset.")),
    "discharge-shut": AlarmKind("urgent", say("{subject}'s discharge valve shut while it was pumping"),
        say("The valve's cylinder or solenoid has failed."),
        say("Check the valve and its oil line, then reset.")),
    "discharge-switches": AlarmKind("urgent", say("{subject}'s discharge valve shows both open and shut"),
        say("A limit switch has stuck, or its cable has shorted."),
        say("Look at the valve, mend the switch, then reset.")),
    "valve-position": AlarmKind("urgent", say("{detail} is out of position"),
        say("The valve has crept, or a limit switch has failed."),
        say("Look at the valve and its oil line, then reset.")),
    "valve-switches": AlarmKind("urgent", say("{detail} shows both open and shut"),
        say("A limit switch has stuck, or its cable has shorted."),
        say("Look at the valve, mend the switch, then reset.")),

    # ---- A step ran out of time, and latches ----
    "start-failed": AlarmKind("high", say("{subject}'s start timed out waiting for {detail}"),
        say("The equipment named did not respond, or its switch did not report."),
        say("Check it on site, then reset. Automatic mode tries the next pump.")),
    "priming-failed": AlarmKind("high", say("{subject}'s priming timed out waiting for {detail}"),
        say("Air is leaking in at the gland, the vent or a valve's seal."),
        say("Tighten the gland and check the seals, then reset.")),
    "valve-failed": AlarmKind("high", say("{subject} timed out waiting for {detail}"),
        say("The valve has stuck, or its switch did not report."),
        say("Free the valve, then reset. Automatic mode uses the other pumps.")),

    # ---- Curve and cavitation ----
    "off-curve": AlarmKind("high", say("{subject} is outside its allowed flows, at {flow_m3_min:.0f} m³/min"),
        say("The arrangement does not suit the level difference, or the pump is worn."),
        say("Change over. If this lasts, the controller changes over or stops the pump."),
        on_s=10, off_s=60, under=("off-curve",)),
    "npsh-low": AlarmKind("high", say("{subject} is close to cavitating: NPSH margin {margin_m:.2f} m"),
        say("The well is low for this flow, often because the screen is clogged."),
        say("Rake the screen or run fewer pumps. With no margin left, the controller sheds one."),
        on_s=10, off_s=60, under=("npsh-low",)),
    "start-refused": AlarmKind("high", say("A pump is wanted and cannot be started. {detail}"),
        say("It would run outside its limits at these levels."),
        say("Check the screen and the gauges. It starts by itself once its predicted point is good."),
        on_s=30, off_s=300, under=SHUTDOWN),
    "flow-disagrees": AlarmKind("low", say("{subject}'s flow, head and power do not agree with its curve"),
        say("A gauge is wrong, or the impeller is worn or cavitating."),
        say("Compare it with the other pumps, and check its gauges."),
        on_s=120, off_s=300, under=("flow-disagrees", "npsh-low")),
    "changeover-due": AlarmKind("low", say("{subject}: change over to {detail}"),
        say("The level difference has crossed the changeover level."),
        say("Move the handle, or confirm the changeover.")),

    # ---- Running pumps run on ----
    "lake-high": AlarmKind("high", say("The lake is high, at {level_m:.2f} m"),
        say("More is flowing in than the station can lift."),
        say("Bring every pump into service, and warn the flood authority."), on_s=5, off_s=60),
    "well-low": AlarmKind("high", say("The well is low, at {level_m:.2f} m"),
        say("The screen is clogged, or the lake is low."),
        say("Rake the screen or run fewer pumps."), on_s=5, off_s=120, under=("well-trip",)),
    "screen-clogged": AlarmKind("high", say("The screen is clogged: {loss_m:.2f} m lost across it"),
        say("Weed or debris has gathered on it. If it is clean, the lake or well gauge is wrong."),
        say("Rake the screen."), on_s=10, off_s=60),
    "bearing-warm": AlarmKind("high", say("{subject}'s bearing is warm, at {temperature_c:.0f} °C"),
        say("The oil is poor, or the bearing is wearing."),
        say("Check the oil, and bring another pump in before this one trips."), on_s=5, off_s=60),
    "vibration-raised": AlarmKind("high", say("{subject}'s vibration is raised, at {velocity_mm_s:.1f} mm/s"),
        say("It is cavitating or off its curve, or there is debris in the impeller."),
        say("Check its point on the curve, and listen to it."),
        on_s=10, off_s=60, under=("vibration-raised", "npsh-low", "off-curve")),
    "oil-low": AlarmKind("high", say("Valve oil pressure is low"),
        say("The oil system is leaking, or its pumps have failed."),
        say("Find the leak and top up. No pump can start until the pressure is back."),
        on_s=60, off_s=5, under=SHUTDOWN),
    "cushion-low": AlarmKind("high", say("The accumulator's air cushion is low"),
        say("The compressor has failed, or air is leaking."),
        say("Recharge the cushion. No pump can start until it is right."), on_s=240, under=SHUTDOWN),
    "supply-low": AlarmKind("high", say("The water supply has no pressure"),
        say("The supply pump has failed, or its strainer is blocked."),
        say("Restore it at once: the pumps need seal water."),
        on_s=30, under=(*SHUTDOWN, "auxiliary-failed")),
    "auxiliary-failed": AlarmKind("high", say("{subject} does not run when called"),
        say("Its breaker or overload relay has tripped."),
        say("Check its starter. Its twin, if it has one, has taken over."), under=SHUTDOWN),
    "bilge-high": AlarmKind("high", say("The bilge is high"),
        say("The bilge pump has failed, or a gland is leaking badly."),
        say("Check the bilge pump, and find the leak."), on_s=5, off_s=60),
    "sluice-not-shut": AlarmKind("high", say("The sluice has not shut"),
        say("It is jammed, or its limit switch has failed."),
        say("Wind it shut by hand. If it is in fact shut, start the pumps in manual.")),
    "sluice-not-open": AlarmKind("high", say("The sluice has not opened"),
        say("It is jammed, or its drive has failed."),
        say("Free it, then reset. Meanwhile the pumps run if their predicted point is good."),
        under=SHUTDOWN),
    "sluice-held": AlarmKind("low", say("The sluice could drain the lake, but {detail} is pumping"),
        say("The river has fallen, and a pump run by hand keeps the sluice shut."),
        say("Stop that pump, or put it in automatic."), on_s=300, off_s=300),

    # ---- Instruments and links ----
    "link-lost": AlarmKind("high", say("An I/O rack is not answering"),
        say("A cable, a switch or the rack's power has failed."),
        say("Check the link. Pumps run on until the rack's watchdog stops them."), on_s=2, off_s=10),
    "gauge-failed": AlarmKind("high", say("{subject} gives no believable reading"),
        say("Its loop is open or shorted, or its transmitter has failed."),
        say("Check the loop. Control carries on from the other gauges."), on_s=2, off_s=30),
    "gauge-frozen": AlarmKind("high", say("{subject} has stopped changing"),
        say("Its float has stuck, or its tapping is blocked."),
        say("Check it on site. Control carries on from the other gauges."), off_s=30),
    "gauge-spiking": AlarmKind("low", say("{subject} is spiking"),
        say("A connection is loose, or there is interference."),
        say("Check its wiring. Control ignores the spikes."), off_s=900),
    "gauges-disagree": AlarmKind("high",
        say("{subject} differs from the other gauges by {difference_m:.2f} m"),
        say("One of the gauges has drifted or stuck."),
        say("Read the staff gauges, and correct the one that is wrong."), on_s=120, off_s=600),

    # ---- The controller's own services ----
    "journal-failed": AlarmKind("high", say("The journal cannot be written: {detail}"),
        say("The disk is full or failing."),
        say("Free some space. Control goes on, but history is being lost.")),
    "journal-damaged": AlarmKind("high", say("The journal was damaged: {detail}"),
        say("The disk is failing, or the file was altered. It has been kept, and a new one begun."),
        say("Check the modes, settings and latched faults, which may have been forgotten.")),
    "influx-down": AlarmKind("low", say("InfluxDB is not taking data: {detail}"),
        say("The database or the network is down, or the credentials are wrong."),
        say("Restore it. The journal keeps the data, and sends it later.")),
    "broker-down": AlarmKind("low", say("The MQTT broker cannot be reached: {detail}"),
        say("The broker or the network is down, or the credentials are wrong."),
        say("Restore it. Control does not depend on it.")),
    "forecast-lost": AlarmKind("low", say("Look-ahead has fallen back to level control: {detail}"),
        say("The forecast is missing, stale or absurd, or the planner has stopped."),
        say("Check the forecast's source. Level control is draining the lake.")),
    "clock-stepped": AlarmKind("low", say("The computer's clock jumped: {detail}"),
        say("Somebody set the clock, or the time server corrected it."),
        say("Check the time. No sequence is affected.")),
}
# fmt: on
