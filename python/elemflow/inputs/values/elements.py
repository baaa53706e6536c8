"""Chemical elements by symbol or English name."""

from elemflow.inputs.values.numbers import CellError

_TABLE = """
H hydrogen He helium Li lithium Be beryllium B boron C carbon N nitrogen O oxygen F fluorine
Ne neon Na sodium Mg magnesium Al aluminium Al aluminum Si silicon P phosphorus S sulfur S sulphur
Cl chlorine Ar argon K potassium Ca calcium Sc scandium Ti titanium V vanadium Cr chromium
Mn manganese Fe iron Co cobalt Ni nickel Cu copper Zn zinc Ga gallium Ge germanium As arsenic
Se selenium Br bromine Kr krypton Rb rubidium Sr strontium Y yttrium Zr zirconium Nb niobium
Mo molybdenum Tc technetium Ru ruthenium Rh rhodium Pd palladium Ag silver Cd cadmium In indium
Sn tin Sb antimony Te tellurium I iodine Xe xenon Cs caesium Cs cesium Ba barium La lanthanum
Ce cerium Pr praseodymium Nd neodymium Pm promethium Sm samarium Eu europium Gd gadolinium
Tb terbium Dy dysprosium Ho holmium Er erbium Tm thulium Yb ytterbium Lu lutetium Hf hafnium
Ta tantalum W tungsten W wolfram Re rhenium Os osmium Ir iridium Pt platinum Au gold Hg mercury
Tl thallium Pb lead Bi bismuth Po polonium At astatine Rn radon Fr francium Ra radium Ac actinium
Th thorium Pa protactinium U uranium Np neptunium Pu plutonium Am americium Cm curium
"""
_WORDS = _TABLE.split()
SYMBOLS = dict(zip(_WORDS[1::2], _WORDS[::2], strict=True)) | {s.lower(): s for s in _WORDS[::2]}


def element(text: str) -> str:
    """`cu`, `Copper` and `Copper (Cu)` are Cu."""
    symbols = {SYMBOLS.get(word.strip("()")) for word in text.lower().split()}
    if len(symbols) == 1 and (symbol := symbols.pop()):
        return symbol
    raise CellError("is not an element. Write its symbol or English name, such as Cu or copper.")
