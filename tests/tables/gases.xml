<?xml version="1.0" encoding="UTF-8"?>
<!-- A sample of the format for tests. Its numbers are made up, and its citation is of nothing. -->
<DataReport xmlns="http://www.iupac.org/namespaces/ThermoML">
  <Version><nVersionMajor>4</nVersionMajor><nVersionMinor>0</nVersionMinor></Version>
  <Citation>
    <eType>report</eType>
    <sAuthor>amagat</sAuthor>
    <yrPubYr>2000</yrPubYr>
    <sTitle>A sample of ThermoML for gases</sTitle>
  </Citation>
  <Compound><RegNum><nOrgNum>1</nOrgNum></RegNum><sCommonName>nitrogen</sCommonName><sFormulaMolec>N2</sFormulaMolec></Compound>
  <Compound><RegNum><nOrgNum>2</nOrgNum></RegNum><sCommonName>phosphine</sCommonName><sFormulaMolec>H3P</sFormulaMolec></Compound>
  <PureOrMixtureData>
    <Component><RegNum><nOrgNum>1</nOrgNum></RegNum></Component>
    <Property>
      <nPropNumber>1</nPropNumber>
      <Property-MethodID><PropertyGroup><VolumetricProp>
        <ePropName>Mass density, kg/m3</ePropName><sMethodName>made up</sMethodName>
      </VolumetricProp></PropertyGroup></Property-MethodID>
      <PropPhaseID><ePropPhase>Gas</ePropPhase></PropPhaseID>
      <ePresentation>Direct value, X</ePresentation>
      <CombinedUncertainty>
        <nCombUncertAssessNum>1</nCombUncertAssessNum>
        <eCombUncertEvalMethod>Propagation of evaluated standard uncertainties</eCombUncertEvalMethod>
        <nCombUncertLevOfConfid>95</nCombUncertLevOfConfid>
      </CombinedUncertainty>
    </Property>
    <PhaseID><ePhase>Gas</ePhase></PhaseID>
    <Constraint>
      <ConstraintID><ConstraintType><eTemperature>Temperature, K</eTemperature></ConstraintType></ConstraintID>
      <nConstraintValue>300</nConstraintValue><nConstrDigits>3</nConstrDigits>
      <ConstrUncertainty><nStdUncertValue>0.01</nStdUncertValue></ConstrUncertainty>
    </Constraint>
    <Variable>
      <nVarNumber>1</nVarNumber>
      <VariableID><VariableType><ePressure>Pressure, kPa</ePressure></VariableType></VariableID>
    </Variable>
    <NumValues>
      <VariableValue><nVarNumber>1</nVarNumber><nVarValue>1000</nVarValue><nVarDigits>4</nVarDigits></VariableValue>
      <PropertyValue><nPropNumber>1</nPropNumber><nPropValue>11.2</nPropValue><nPropDigits>4</nPropDigits>
        <CombinedUncertainty><nCombUncertAssessNum>1</nCombUncertAssessNum><nCombExpandUncertValue>0.056</nCombExpandUncertValue></CombinedUncertainty>
      </PropertyValue>
    </NumValues>
    <NumValues>
      <VariableValue><nVarNumber>1</nVarNumber><nVarValue>2000</nVarValue><nVarDigits>4</nVarDigits></VariableValue>
      <PropertyValue><nPropNumber>1</nPropNumber><nPropValue>22.4</nPropValue><nPropDigits>4</nPropDigits>
        <CombinedUncertainty><nCombUncertAssessNum>1</nCombUncertAssessNum><nCombExpandUncertValue>0.112</nCombExpandUncertValue></CombinedUncertainty>
      </PropertyValue>
    </NumValues>
  </PureOrMixtureData>
  <PureOrMixtureData>
    <Component><RegNum><nOrgNum>1</nOrgNum></RegNum></Component>
    <Property>
      <nPropNumber>1</nPropNumber>
      <Property-MethodID><PropertyGroup><VolumetricProp>
        <ePropName>2nd virial coefficient, m3/mol</ePropName><sMethodName>made up</sMethodName>
      </VolumetricProp></PropertyGroup></Property-MethodID>
      <PropPhaseID><ePropPhase>Gas</ePropPhase></PropPhaseID>
      <ePresentation>Direct value, X</ePresentation>
    </Property>
    <PhaseID><ePhase>Gas</ePhase></PhaseID>
    <Variable>
      <nVarNumber>1</nVarNumber>
      <VariableID><VariableType><eTemperature>Temperature, K</eTemperature></VariableType></VariableID>
    </Variable>
    <NumValues>
      <VariableValue><nVarNumber>1</nVarNumber><nVarValue>250</nVarValue><nVarDigits>4</nVarDigits></VariableValue>
      <PropertyValue><nPropNumber>1</nPropNumber><nPropValue>-1.6E-5</nPropValue><nPropDigits>4</nPropDigits></PropertyValue>
    </NumValues>
  </PureOrMixtureData>
  <PureOrMixtureData>
    <Component><RegNum><nOrgNum>1</nOrgNum></RegNum></Component>
    <Property>
      <nPropNumber>1</nPropNumber>
      <Property-MethodID><PropertyGroup><TransportProp>
        <ePropName>Viscosity, Pa*s</ePropName><sMethodName>made up</sMethodName>
      </TransportProp></PropertyGroup></Property-MethodID>
      <PropPhaseID><ePropPhase>Gas</ePropPhase></PropPhaseID>
      <ePresentation>Direct value, X</ePresentation>
    </Property>
    <PhaseID><ePhase>Gas</ePhase></PhaseID>
    <Variable>
      <nVarNumber>1</nVarNumber>
      <VariableID><VariableType><eTemperature>Temperature, K</eTemperature></VariableType></VariableID>
    </Variable>
    <NumValues>
      <VariableValue><nVarNumber>1</nVarNumber><nVarValue>300</nVarValue><nVarDigits>4</nVarDigits></VariableValue>
      <PropertyValue><nPropNumber>1</nPropNumber><nPropValue>1.8E-5</nPropValue><nPropDigits>4</nPropDigits></PropertyValue>
    </NumValues>
  </PureOrMixtureData>
  <PureOrMixtureData>
    <Component><RegNum><nOrgNum>1</nOrgNum></RegNum></Component>
    <Component><RegNum><nOrgNum>2</nOrgNum></RegNum></Component>
    <Property>
      <nPropNumber>1</nPropNumber>
      <Property-MethodID><PropertyGroup><VolumetricProp>
        <ePropName>2nd virial coefficient, m3/mol</ePropName><sMethodName>made up</sMethodName>
      </VolumetricProp></PropertyGroup></Property-MethodID>
      <PropPhaseID><ePropPhase>Gas</ePropPhase></PropPhaseID>
      <ePresentation>Direct value, X</ePresentation>
    </Property>
    <PhaseID><ePhase>Gas</ePhase></PhaseID>
    <Variable>
      <nVarNumber>1</nVarNumber>
      <VariableID><VariableType><eTemperature>Temperature, K</eTemperature></VariableType></VariableID>
    </Variable>
    <NumValues>
      <VariableValue><nVarNumber>1</nVarNumber><nVarValue>300</nVarValue><nVarDigits>4</nVarDigits></VariableValue>
      <PropertyValue><nPropNumber>1</nPropNumber><nPropValue>-5E-5</nPropValue><nPropDigits>4</nPropDigits></PropertyValue>
    </NumValues>
  </PureOrMixtureData>
  <PureOrMixtureData>
    <Component><RegNum><nOrgNum>2</nOrgNum></RegNum></Component>
    <Property>
      <nPropNumber>1</nPropNumber>
      <Property-MethodID><PropertyGroup><VolumetricProp>
        <ePropName>Mass density, kg/m3</ePropName><sMethodName>made up</sMethodName>
      </VolumetricProp></PropertyGroup></Property-MethodID>
      <PropPhaseID><ePropPhase>Gas</ePropPhase></PropPhaseID>
      <ePresentation>Direct value, X</ePresentation>
    </Property>
    <PhaseID><ePhase>Gas</ePhase></PhaseID>
    <Variable>
      <nVarNumber>1</nVarNumber>
      <VariableID><VariableType><eTemperature>Temperature, K</eTemperature></VariableType></VariableID>
    </Variable>
    <Variable>
      <nVarNumber>2</nVarNumber>
      <VariableID><VariableType><ePressure>Pressure, kPa</ePressure></VariableType></VariableID>
    </Variable>
    <NumValues>
      <VariableValue><nVarNumber>1</nVarNumber><nVarValue>300</nVarValue><nVarDigits>4</nVarDigits></VariableValue>
      <VariableValue><nVarNumber>2</nVarNumber><nVarValue>100</nVarValue><nVarDigits>4</nVarDigits></VariableValue>
      <PropertyValue><nPropNumber>1</nPropNumber><nPropValue>1.36</nPropValue><nPropDigits>4</nPropDigits></PropertyValue>
    </NumValues>
  </PureOrMixtureData>
</DataReport>
