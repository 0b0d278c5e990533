# The words by which tables are understood. Spaces divide the words of a list, and each is a regular expression.
# Headings are folded before they are compared: they have small letters, no accents, and `_` between their words.

# Cells
no_value: >
  [-–—.*?/]+ #?n[/.]?[ad]\.? #i/t #saknas! nan null none missing no\sdata saknas mangler fehlt l(ü|ue)cke sem\sdados s/d
# A title that gives the code of a missing value has one of each, as in `Missing data are marked as 0`.
missing: missing no.?data fill.?value saknas saknade mangle fehl em\sfalta
before_code: value wert code kod (marked|coded|given|shown|indicated|denoted|set)\s(as|by|with|to)
rejected: invalid discard reject exclude not_valid ogiltig kasser underkan forkast ugyldig ungultig
summary: >
  (sub|del)?tot(al[et]?)? (del)?sum(ma|me)? soma mean average avg medel(varde|tal)? middel(verdi)? (gjennom)?snitt
  mittel(wert)? medi(a|an|ana) ma(x|ks)(imum|imo)? min(imum|imo)? sd std(ev|av)? cov cv count antall?
  standard(av+i\w+|abweichung) deviation desvio varia(n[cs]e?|tion|[ts]\w+ent|cao) [ck]h?ara[ck]teristi\w+ fra[ck]tile?
# A logger's row under its units says how each value was made.
processing: smp avg min max tot std med tmn tmx wvc

# Columns that hold no measurements
counter: "year ar aar ano no nr n id # test sample specimen prov core date datum dato data jahr water_year"
circumstance: age alder idade diam\w* depth djup dybde size length langd lengde height hojd position chainage level
# Different names in a column with one of these headings are different populations.
kind: >
  (\w+_)?materiale?t? material_type litholog\w* litologi\w* (rock|test|specimen|sample)_(type|kind|method)
  (type|kind)_of_(rock|test|specimen|sample) bergart provtyp
station: stations?\w* stasjon\w* site\w* gauge gage river vattendrag estacao pegel catchment basin
plain_station: station station_id station_no stationsid site site_no site_id gauge_id
identifier: (\w+_)?(id|name|namn|navn|nome)
other_quantity: temp\w* precip\w* rain\w* nederbord nedbor quality kvalitet flag code cd rank status remark decimal_?(date|year)

# Times. The months have their first three letters, in English, Swedish, Norwegian, Portuguese and German.
months: jan feb|fev mar apr|abr may|maj|mai jun jul aug|ago sep|set oct|okt|out nov dec|des|dez
date: date datum dato data dt datetime time timestamp tid tidpunkt tidspunkt
year: (water_?|hydro\w*_)?(year|yr|yyyy|ar|aar|ano|jahr|annee|anno)(_hidrologico)? wy
month: month mo mon mnth mm manad maned mes monat mois mese
day: day dy dd dag dia tag jour giorno
day_of_year: doy day_of_year julian(_day)? dagnr dagnummer
hour: hour hr hh h timme time tid kl klockslag hora stunde hh:mm minute minut \w+_tm
# The values of the key date_format that a refusal offers, if they fit.
date_formats: [
  "%d%b%Y", "%d%b%Y %H%M", "%d%b%Y %H:%M", "%d%b%Y 2400", "%d%b%Y 24:00", "%Y%m%d%H", "%Y-%j",
  "%H:%M:%S %d/%m/%Y", "%H:%M:%S %m/%d/%Y", "%H:%M %d/%m/%Y", "%H:%M %m/%d/%Y", "%a %d/%m/%Y", "%a %m/%d/%Y",
  "%a %Y-%m-%d", "%A, %B %d, %Y", "%a, %d %b %Y"]

# The headings of piezometers' tables. One of water levels has a word of the first two lists, and else only of the last.
reservoir: reservoir head_?water upstream hwl uppstroms\w* ovy oppstroms\w* overvann\w* oberwasser\w* montante
tailwater: tail_?water tail_?race downstream twl? nedstroms\w* nvy undervann\w* unterwasser\w* jusante
beside_water: water surface levels? elev(ation)? el wl niva nivel vattenyta vattenstand vannstand m ft masl
# These are no levels of water, and no heads above a gauge.
depth: depths? dips? dipped dtw below bgl btoc drawdown \w*djup \w*dybde \w*tiefe abstich profundidade?
raw_reading: digits? freq\w* frekvens hz k?ohms? volts? mv ma temp\w*
pressure: press?(ures?)? \w*tryck \w*trykk \w*druck pressao presion
head: heads?
elevation: elev(ation)? masl moh kote cota

# What a flow record holds
discharge: >
  q\w{0,4} \w*flows? discharges? vatten?foring vannforing flode tillrinning caudal vazao abfluss durchfluss debits?
  portata debiet afvoer virtaama prutok
level: >
  (?<!sea_)(water)?levels? stages? (gage|gauge)_(height|ht) wl \w*niva \w*vattenstand \w*vannstand nivel cota
  wasserstand pegelstand hauteur niveau livello waterstand vedenkorkeus vodni_stav stan_wody vizallas
level_heading: h w [hm]h?w [hw]_?max [hw]_([cm]?m|ft) elev(ation)? height
means: q?mean average q?avg (a?ars|jahres|manads|maneds|monats)?(medel|middel|mittel|gjennomsnitt|genomsnitt)\w* mq medio media
minima: >
  q?min minim(a|um|o) lowest smallest low_?flows? lagsta laveste (a?ars|jahres)?(lagvatten|lavvann|niedrig)\w* [lmn]?[ln]q
  (a?ars|jahres)(min|lagsta)\w*
maxima: max maks peak hog hoy hq highest largest
daily: daily (1|one)_?day day_(mean|average) 24_?h(ours?|rs?)? \w*dygn\w* \w*dogn\w* tages\w* diari[ao]s? journaliers?
instantaneous: inst(ant\w*)? \w*momentan\w* kulm\w* \w*scheitel\w* hourly daily_(peaks?|max\w*)
# A flow at a dam that is only a part of the river's, unless its heading also has a word for the whole.
turbine_flow: \w*turbin\w* drivvatten\w* driftsvann\w* generation powerhouse
spilled_flow: spill\w* utskov\w* overlop\w* flomtap\w* forbitapp\w*
whole_flow: total\w* sum(ma|me)? gesamt\w* in[ck]l\w* combined
floods: floods? flom\w* hochwasser\w* cheias crues
return_period: return_period aterkomst gjentak retorno jahrlichkeit ^t$

# What test results are of
rock: (bed)?rock berg(art\w*|ets?)? fjell\w* fels\w* gestein\w* rocha granite? gneiss? gnejs
concrete: concrete betong?\w* betao
tension: tens(ile|ion) split\w* brazil\w* flexural \w*drag\w* sprack\w* spalt\w* \w*strekk\w* \w*zugfest\w* fct\w*
compression: compress\w* tryck\w* trykk\w* druck\w* ucs

# Units
unit: units? uom enhet unidades? einheit unit[ée] unit[àa] eenheid yksikk[öo]
before_unit: in i em en
# A title states a column's unit only if it speaks of the column: by its heading, of all values, or of its quantity.
all_values: >
  values? data results? readings? measurements? dimensions? lengths series records? \w*maxim(a|um) max peaks? amax floods?
  tests? cores? samples? floden flom\w* hochwasser\w* \w*abflusse vazoes caudais caudales cheias crues
  \w*varden \w*verdier \w*werte valores dados \w*resultat\w* matt mal masse rivers? creek station gauge gage
# Each of these is one quantity. So are the lists `discharge` and `level`.
quantities: >
  strengths?|\w*hallfasthet\w*|\w*fasthet|\w*festigkeit|resistencia|ucs|fck?|stress(es)? modulus|\w*modul cohesion|kohesion
  densit\w+|weights?|tunghet|\w*dichte forces?|loads?|\w*kraft\w*|prestress widths?|bredde?\w*|breiten? heights?|hojd\w*
  angles?|\w*vinkel pressures?|heads?|\w*tryck distances?|spacings?|\w*avstand
# `per core` only says what a row is, and `Cores x 10` counts the rows.
row_name: years? months? weeks? days? hours? cores? cubes? samples? specimens? tests? monoliths? stations?
# A phrase with one of these words is about something else than the column, unless the heading has the word too.
other_subject: >
  tolerances? accuracy precision resolution nearest rounded capacity environmental ecological residual minimum minimi\w*
  minste\w* thresholds? limits? turbines? datum altitude (an)?other elsewhere see not was were original\w* former\w*
  previous\w* ursprung\w* opprinnelig\w*
converted: convert\w* conversion omrakna\w* omregnet umgerechnet
converted_to: to into till til para nach
# Capitals after these are somebody's initials.
author: by av von por sign\w* checked drawn approved client lab laboratory operator contractor
# Words in a heading's brackets that describe the values.
description: >
  max(im(um|a))? maks min mean avg peak inst(antaneous)? h?hq obs(erved)? measured est(imated)? sim(ulated)? raw
  daily hourly annual day year dygn dag dogn ar dry wet cores? cubes? cyl(inders?)? lab tests? in_situ [_.]
# Further words of a heading that do not change what its numbers mean: fillers, datums, standards and kinds of test.
harmless: >
  the and och und for vid ved bei med with from above over values? results? average medel\w* middel\w* mittel\w* maxim\w+
  days? dagar dager dias tage years? monthly yearly approx actual recorded surveyed nominal built total\w* sea level datum
  m?asl a?msl moh nhn nap ngf ngvd navd aod ahd iso astm din isrm rilem ucs compressive compression uniaxial bulk
  saturated ssd concrete betong? fck fcm phi tan rho gamma sigma
# The words of a table of outflows or of floods, beside those for the quantities themselves.
in_curve: >
  water surface reservoir lake pool head(water)? forebay upstream dam spill\w* capacity outlets? release rate rating curve
  floods? return recurrence interval all gates open fully free combined sum magasin\w* uppstroms\w* oppstroms\w*
  overvann\w* oberwasser\w* ovy hwl hrv wse vatten(yta)? vann utskov\w* \w*kapa[cs]itet flom\w* montante stau\w* gesamt\w*
turbines: \w*turbin\w* power\w* plant kraft(verk|station|stasjon|werk)\w* station units? aggregat\w* generat\w* drivvatten\w*
spillway: spill\w* gates? weir utskov\w* luck\w* luke\w* overlop\w* flomlop\w* excl\w* exkl\w* ekskl\w* without utan uten
inflow: inflows? inflode\w* \w*tillrinning\w* tillflode\w* tilsig\w* tillop\w* \w*zufluss afluente
# Units of flow and stress that are real, but have several definitions or are too rare to convert.
unsure_unit: mgd gpm gpd gal cfm cmd cmh mld mcm taf afd tsf ksf atm yd
