"""The words by which columns are known."""

import re
import unicodedata

from amagat.core.quantities import QUANTITIES

CONDITIONS = ("T", "p", "T1", "p1", "p2")
TEMPERATURES = ("T", "T1", "T2", "T_inversion")
PRESSURES = ("p", "p1", "p2", "p_sat")
PRINTED = ("printed calc", "printed o-c")
SAMPLE = ("V", "amount")  # of use only together, or to an apparatus
FALLS = ("dp", "dT", "T1-T2")  # across a throttle
SATURATED_DENSITIES = {"liquid": "rho_liquid", "gas": "rho_vapour"}

# Written as `fold` leaves them. A word may stand for several quantities; the unit decides.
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
# What falls across a throttle. Δ does not say which is taken from which.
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
_QUALIFIER = (
    "thiswork|experimental|exptl|expt|exp|observed|obsd|obs|measured|meas|absolute|abs|mean|average|avg"
    "|molar|mass|specific|gas|values?"
)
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
CITATION = re.compile(r"[^\W\d].*\((?:18|19|20)\d\d[a-z]?\).*")
GAUGE = re.compile(
    r"gauge|gage|uberdruck|manometric|relative?|(?:\b|(?<=^p))rel\b|over[ -]?(?=pressure)"
    r"|избыточное|表压|(?<=^p) ?g$"
)


def words_of(name: str) -> str:
    """Lower case, without accents, with Greek letters spelt out and underscores as spaces."""
    letters = unicodedata.normalize("NFKD", name.lower().translate(_GREEK))
    bare = "".join(char for char in letters if not unicodedata.combining(char))
    return " ".join(unicodedata.normalize("NFC", bare).replace("_", " ").split())


def is_calculated(text: str) -> bool:
    """Whether a heading or a title is that of calculated values or of deviations"""
    return bool(_CALCULATED.search(words_of(text)))


def fold(name: str) -> str:
    return re.sub(r"[-\s.,*()\[\]]", "", words_of(name))


def _index() -> dict[str, tuple[str, ...]]:
    index: dict[str, tuple[str, ...]] = {}
    for name in QUANTITIES:
        index[fold(name)] = (*index.get(fold(name), ()), name)
    for name, words in _ALIASES.items():
        for word in map(fold, words.split()):
            index[word] = (*index.get(word, ()), name)
    return index


_QUANTITY_WORDS = _index()


def form_named(name: str) -> tuple[str, float, float] | None:
    """'Z − 1' → ('Z', 1, 1): the quantity, a factor and an offset"""
    words = words_of(name)
    return next((form for form, pattern in _FORMS.items() if re.fullmatch(pattern, words)), None)


def fall_named(name: str) -> tuple[str, float] | None:
    words = words_of(name)
    return next((fall for fall, pattern in _FALLS.items() if re.fullmatch(pattern, words)), None)


def quantities_named(name: str) -> tuple[str, ...]:
    """The quantities that a column of this name may hold: 'ρ_exp', 'Density ρ', 'c'."""
    key = fold(name)
    bare = re.sub(f"^(?:{_QUALIFIER})+|(?:{_QUALIFIER})+$", "", key)
    if found := _QUANTITY_WORDS.get(key) or _QUANTITY_WORDS.get(bare):
        return found
    # A word followed by its symbol, as in 'Pressure p'.
    word, _, symbol = name.strip().rpartition(" ")
    if len(word) > 3 and len(word.split()) < 6:
        return tuple(found for found in quantities_named(word) if found in quantities_named(symbol))
    return ()
