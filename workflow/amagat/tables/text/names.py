"""The words by which a heading may name a quantity, a label or a phase.

A quantity is always known by its own name in `QUANTITIES`. Only other spellings are listed here.
"""

import re
import unicodedata

from amagat.core.quantities import QUANTITIES

CONDITIONS = ("T", "p", "T1", "p1", "p2")  # the quantities that are set, and not measured
TEMPERATURES = ("T", "T1", "T2", "T_inversion")
PRINTED = ("printed calc", "printed o-c")  # a source's calculated values, and observed − calculated
SAMPLE = ("V", "amount")  # of use only together, or to an apparatus
FALLS = ("dp", "dT", "T1-T2")  # differences between the inlet and the outlet of a throttle
SATURATED_DENSITIES = {"liquid": "rho_liquid", "gas": "rho_vapour"}

# Each word is in the form that `fold` gives. It may stand for several quantities, and then the unit
# decides.
_ALIASES = {
    "T": "temp temperature temperatur temperatura temperatuur theta θ ϑ isotherm isotherme "
    "tsat sattemp saturationtemperature samplet sampletemp sampletemperature "
    "tsample cellt celltemp celltemperature tcell "
    "температура 温度 溫度 온도",
    "p": "pres press pressure druck pression presion pressao pressione druk isobar давление р "
    "samplep samplepressure psample cellp cellpressure pcell 压力 压强 圧力 壓力 압력",
    "rho": "d dn dens density dichte densite densidad densidade densita dichtheid massevolumique "
    "rhon rhom ro c concentration amountdensity плотность 密度 밀도",
    "v": "vm vol volume volumen molvolumen volumemolaire объем 体积 摩尔体积 比容",
    "V": "vol volume volumen",
    "pv": "pvm",
    "Z": "zfactor compressibility compressibilityfactor compressionfactor compfactor "
    "realgasfaktor kompressibilitatsfaktor kompressionsfaktor facteurdecompressibilite "
    "factordecompresibilidad gasdeviationfactor pv/rt pvm/rt pv/nrt p/rhort z=pv/rt z=pvm/rt "
    "z=p/rhort коэффициентсжимаемости 压缩因子 圧縮係数",
    "B": "bt b2 b2t b11 b22 b33 bm bmix bmixture "
    "secondvirial secondvirialcoefficient 2ndvirialcoefficient "
    "zweitervirialkoeffizient",
    "C": "ct b3 b3t c111 c222 c333 cmix thirdvirial thirdvirialcoefficient 3rdvirialcoefficient",
    "cv": "cvm isochoricheatcapacity heatcapacityatconstantvolume",
    "cp": "cpm isobaricheatcapacity heatcapacityatconstantpressure",
    "w": "c u a v sos soundspd soundspeed speedofsound soundvelocity velocityofsound "
    "schallgeschwindigkeit vitesseduson скоростьзвука 声速 音速",
    "mu_JT": "mu muh jt jtc jtcoefficient jtcoeff joulethomson joulethomsoncoefficient "
    "joulethomsoncoeff dt/dph dt/dp",
    "mu_cp": "mujtcp cpmu",
    "h": "enthalpy",
    "s": "entropy",
    "phi": "fugacitycoefficient",
    "T1": "tin tinlet inlettemperature temperaturein upstreamtemperature",
    "p1": "pin pinlet inletpressure pressurein upstreampressure initialpressure",
    "T2": "tout toutlet outlettemperature temperatureout downstreamtemperature",
    "p2": "pout poutlet outletpressure pressureout downstreampressure finalpressure",
    "cooling": "temperaturedrop",
    "T_inversion": "tinv inversiontemperature",
    "p_sat": "ps psigma pvap pvapor pvapour "
    "vaporpressure vapourpressure saturationpressure satpressure satpress "
    "saturatedpressure saturatedvaporpressure saturatedvapourpressure dampfdruck",
    "rho_liquid": "rho' d' saturatedliquiddensity satliquiddensity densitysaturatedliquid",
    "rho_vapour": "rho'' d'' rhovapor saturatedvapordensity saturatedvapourdensity "
    "satvapordensity satvapourdensity densitysaturatedvapor densitysaturatedvapour",
    "B12": "b12t b21 crossvirialcoefficient crosssecondvirialcoefficient "
    "interactionvirialcoefficient interactionsecondvirialcoefficient",
    "amount": "n moles amountofgas amountofsubstance m mass samplemass",
}
# Other forms of a quantity: its value is factor · form + offset.
_FORMS = {
    ("Z", 1.0, 1.0): r"z ?- ?1",
    ("Z", -1.0, 1.0): r"1 ?- ?z",
    ("mu_cp", -1.0, 0.0): r"\(?(?:d|delta) ?h ?m? ?/ ?(?:d|delta) ?p\)?[ |]*t?|phi(?: ?t)?"
    r"|(?:mu|delta) ?t|isothermal (?:joule[- ]thomson|j-?t|throttling) coeff\S*(?: \S+)?",
}
# Patterns for the drops across a throttle, by name and sign. A Δ does not say which value is
# subtracted from which, so that sign is settled later, from the numbers.
_FALLS = {
    (
        "dp",
        1.0,
    ): r"(?:d|delta)[ -]?p|pressure (?:drop|difference|change)|p ?(?:1 ?- ?p ?2|2 ?- ?p ?1)"
    r"|differential pressure|druck(?:differenz|abfall)|differenzdruck",
    ("dT", 1.0): r"(?:d|delta)[ -]?(?:t|θ)|temperature (?:difference|change)|temperaturdifferenz",
    ("T1-T2", 1.0): r"t ?1 ?- ?t ?2",
    ("T1-T2", -1.0): r"t ?2 ?- ?t ?1",
}
_LABEL_ALIASES = {
    "gas": "fluid substance compound species molecule refrigerant",
    "observer": "author authors source laboratory lab dataset reference ref",
    "series": "curve set",
    "run": "runno runnumber runid run#",
    "phase": "",
    "remark": "remarks note notes comment comments bemerkung",
}
LABEL_WORDS = {
    word: label for label, words in _LABEL_ALIASES.items() for word in (label, *words.split())
}
_PHASES = {
    "gas": "gas g gaseous vapor vapour vap v superheated supercriticalgas saturatedvapor "
    "saturatedvapour satvapor satvapour satvap superheatedvapor superheatedvapour",
    "liquid": "liquid liq l subcooled compressedliquid supercriticalliquid saturatedliquid "
    "satliquid satliq subcooledliquid",
    "": "supercritical sc fluid supercriticalfluid",
}
PHASE_WORDS = {word: phase for phase, words in _PHASES.items() for word in words.split()}

_GREEK = str.maketrans(
    {"ρ": "rho", "ϱ": "rho", "μ": "mu", "σ": "sigma", "δ": "delta", "φ": "phi", "ν": "v"}
    | {"∂": "d", "ϕ": "phi", "′": "'", "″": "''", '"': "''"}
)
# Words before or after a name that do not change the quantity, as in 'measured density'.
_QUALIFIER = (
    "thiswork|experimental|exptl|expt|exp|observed|obsd|obs|measured|meas|absolute|abs|mean|average|avg"
    "|molar|mass|specific|gas|values?"
)
# Words that mark calculated values, or deviations from them.
_CALCULATED = re.compile(
    r"calc|ber(?:echnet|\b)|\beos|eos\b|refprop|coolprop|gerg|nist|model|theor|predict|smooth|ideal"
    r"|(?:\b|rho|[tpzbw])(?:cal|fit|fitted|ref|lit|id)\b|refer|literat|\bdev|resid|diff|delta|\bo-c"
    r"|\b(?:pr|srk|rk|vdw|m?bwr|aga ?-?8?|iapws|eqn?|res|pred|sim|span)\b|(?:rho|\bz)[ (]*vir"
    r"|peng|soave|redlich|waals|wagner|lemmon|helmholtz|equation|correlat|simulat|comput|estimat"
    r"|perfect|interpol|extrapol|\bbias|abweich|\becart|desvia|отклонение|偏差"
)
# Columns that are not measurements of the sample, whatever their unit.
NOT_MEASURED = re.compile(
    rf"{_CALCULATED.pattern}|\bd[tp]\b|departure"
    r"|ambient|\bamb\b|room|raum|umgebung|baro|\bp ?atm|atmospheric|critical|\bcrit|reduced|triple"
    r"|boiling|melting|\bdew|\b[tp] ?[cr0]\b|\bset|nominal|\blog|\bln\b|correction|drift|offset"
    r"|calibrat|excess|partial|\bcp ?/ ?cv|\bc[pv] ?[0°]|standard|normal|\bmin\b|\bmax\b"
    r"|sinker|flow (?:velocity|speed)|acoustic|^(?:β|beta) ?a?$"
)
# The heading of one of several columns that name a mixture's components, in the form of `fold`
NUMBERED_COMPONENT = re.compile(r"(?:fld|fluid|comp(?:onent|ound)?|species|substance|gas|name)#?\d")
# A heat capacity that is not said to be isochoric or isobaric
SOME_HEAT_CAPACITY = re.compile(r"(?:(?:specific|molar) )*heat capacity|(?:molar )?specific heat")
CITATION = re.compile(r"[^\W\d].*\((?:18|19|20)\d\d[a-z]?\).*")  # like 'Kell et al. (1989)'
# Words that mark a gauge pressure.
GAUGE = re.compile(
    r"gauge|gage|uberdruck|manometric|relative?|(?:\b|(?<=^p))rel\b|over[ -]?(?=pressure)"
    r"|избыточное|表压|(?<=^p) ?g$"
)
# In a heading like 'Pressure p', the name is longer than a symbol and shorter than a sentence.
_MAX_SYMBOL_LENGTH, _MAX_NAME_WORDS = 3, 5


def words_of(name: str) -> str:
    """Return a name in lower case, with no accents or underscores, and Greek letters spelt out."""
    letters = unicodedata.normalize("NFKD", name.lower().translate(_GREEK))
    bare = "".join(char for char in letters if not unicodedata.combining(char))
    return " ".join(unicodedata.normalize("NFC", bare).replace("_", " ").split())


def is_calculated(text: str) -> bool:
    """Return whether a heading or a title is that of calculated values or of deviations."""
    return bool(_CALCULATED.search(words_of(text)))


def fold(name: str) -> str:
    """Return a name as one word without punctuation, for look-up: 'Sat. Temp' → 'sattemp'."""
    return re.sub(r"[-\s.,*()\[\]]", "", words_of(name))


def _index() -> dict[str, tuple[str, ...]]:
    """Return the quantities that each folded word may mean, those of that very name first."""
    index: dict[str, tuple[str, ...]] = {}
    for name in QUANTITIES:
        index[fold(name)] = (*index.get(fold(name), ()), name)
    for name, words in _ALIASES.items():
        for word in map(fold, words.split()):
            index[word] = (*index.get(word, ()), name)
    return index


_QUANTITY_WORDS = _index()


def form_named(name: str) -> tuple[str, float, float] | None:
    """Return the quantity, factor and offset of a form: 'Z − 1' → ('Z', 1, 1); else None."""
    words = words_of(name)
    return next((form for form, pattern in _FORMS.items() if re.fullmatch(pattern, words)), None)


def fall_named(name: str) -> tuple[str, float] | None:
    """Return the name and sign of a throttle's drop: 'T2 − T1' → ('T1-T2', -1); else None."""
    words = words_of(name)
    return next((fall for fall, pattern in _FALLS.items() if re.fullmatch(pattern, words)), None)


def quantities_named(name: str) -> tuple[str, ...]:
    """Return the quantities that a name may mean: 'ρ_exp' → ('rho',), and 'c' gives several."""
    key = fold(name)
    bare = re.sub(f"^(?:{_QUALIFIER})+|(?:{_QUALIFIER})+$", "", key)
    if found := _QUANTITY_WORDS.get(key) or _QUANTITY_WORDS.get(bare):
        return found
    # A word followed by its symbol, as in 'Pressure p'.
    word, _, symbol = name.strip().rpartition(" ")
    if len(word) > _MAX_SYMBOL_LENGTH and len(word.split()) <= _MAX_NAME_WORDS:
        return tuple(found for found in quantities_named(word) if found in quantities_named(symbol))
    return ()
