<?xml version="1.0" encoding="ISO8859-1"?>
<!-- A made-up drive and terminal, with the oddities of vendors' files. -->
<EtherCATInfo xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" Version="1.6">
  <Vendor><Id> #xE0000A01 </Id><Name LcId="1031">Drehwerk</Name><Name LcId="1033">Turn Works</Name></Vendor>
  <Descriptions><Devices>
    <Device>
      <Type ProductCode="#x00000101" RevisionNo="#x00010000">TW-1</Type>
      <Name LcId="1031">Antrieb</Name>
      <Name LcId="1033"><![CDATA[Servo <1 µs, Größe 2]]></Name>
      <Info>
        <StateMachine><Timeout><PreopTimeout>3000</PreopTimeout><SafeopOpTimeout>9000</SafeopOpTimeout></Timeout></StateMachine>
        <Mailbox><Timeout><RequestTimeout>100</RequestTimeout><ResponseTimeout>2000</ResponseTimeout></Timeout></Mailbox>
      </Info>
      <Profile><ChannelInfo><ProfileNo>402</ProfileNo></ChannelInfo><Dictionary>
        <DataTypes>
          <DataType><Name>DT0800EN08</Name><BaseType>SINT</BaseType><BitSize>8</BitSize></DataType>
          <DataType><Name>DT1C12ARR</Name><BaseType>UINT</BaseType><BitSize>32</BitSize><ArrayInfo><LBound>1</LBound><Elements>2</Elements></ArrayInfo></DataType>
          <DataType><Name>DT1C12</Name><BitSize>48</BitSize>
            <SubItem><SubIdx>0</SubIdx><Name>Count</Name><Type>USINT</Type><BitSize>8</BitSize></SubItem>
            <SubItem><Name>Elements</Name><Type>DT1C12ARR</Type><BitSize>32</BitSize><Flags><Access WriteRestrictions="PreOP">rw</Access></Flags></SubItem>
          </DataType>
          <DataType><Name>DT2000</Name><BitSize>64</BitSize>
            <SubItem><SubIdx>0</SubIdx><Name>Count</Name><Type>USINT</Type><BitSize>8</BitSize><DefaultValue>46</DefaultValue></SubItem>
            <SubItem><SubIdx>1</SubIdx><Name>Gain</Name><Type>UINT</Type><BitSize>16</BitSize></SubItem>
            <SubItem><SubIdx>2E</SubIdx><Name>Trim</Name><Type>DINT</Type><BitSize>32</BitSize></SubItem>
          </DataType>
        </DataTypes>
        <Objects>
          <Object><Index>#x1008</Index><Name>Name</Name><Type>STRING(4)</Type><BitSize>32</BitSize><Info><DefaultString>TW-1</DefaultString></Info></Object>
          <Object><Index>#x1c12</Index><Name>Assignment</Name><Type>DT1C12</Type><BitSize>48</BitSize><Info>
            <SubItem><Name>SubIndex 000</Name><Info><DefaultData>01</DefaultData></Info></SubItem>
            <SubItem><Name>First</Name><Info><DefaultData>0016</DefaultData></Info></SubItem>
          </Info></Object>
          <Object><Index>8192</Index><Name>Tuning</Name><Type>DT2000</Type><BitSize>64</BitSize><Info>
            <SubItem><Name>Trim</Name><Info><MinValue>-4000</MinValue><DefaultValue>010</DefaultValue></Info></SubItem>
          </Info></Object>
          <Object><Index>#x6060</Index><Name>Mode</Name><Type>DT0800EN08</Type><BitSize>8</BitSize><Info><DefaultData>08000000</DefaultData></Info>
            <Flags><Access>rw</Access><PdoMapping>r</PdoMapping></Flags></Object>
        </Objects>
      </Dictionary></Profile>
      <Fmmu>Outputs</Fmmu><Fmmu>Inputs</Fmmu>
      <Sm MinSize="34" MaxSize="#x100" DefaultSize="128" StartAddress="#x1000" ControlByte="#x26" Enable="1">MBoxOut</Sm>
      <Sm DefaultSize="128" StartAddress="#x1400" ControlByte="#x22" Enable="true">MBoxIn</Sm>
      <Sm StartAddress="#x1800" ControlByte="#x64" Enable="1"/>
      <Sm StartAddress="7168" ControlByte="#x20" Enable="0">Inputs</Sm>
      <RxPdo Fixed="0" Sm="2"><Index>#x1600</Index><Name>Free</Name>
        <Entry><Index>#x6040</Index><SubIndex>0</SubIndex><BitLen>16</BitLen><Name>Control</Name><DataType>UINT</DataType></Entry>
        <Entry><Index>0</Index><BitLen>8</BitLen></Entry>
      </RxPdo>
      <RxPdo Fixed="true"><Index>#x1701</Index><Name>Position</Name><Exclude>#x1600</Exclude>
        <Entry><Index>#x607a</Index><SubIndex>#x00</SubIndex><BitLen>32</BitLen></Entry>
      </RxPdo>
      <TxPdo Fixed="1" Mandatory="1" Sm="3"><Index>#x1A00</Index><Entry><Index>#x6041</Index><BitLen>16</BitLen></Entry></TxPdo>
      <Mailbox DataLinkLayer="true"><EoE/><CoE SdoInfo="false" PdoAssign="1" PdoConfig="true">
        <InitCmd><Transition>PS</Transition><Index>#x60C2</Index><SubIndex>2</SubIndex><Data>FD</Data></InitCmd>
      </CoE></Mailbox>
      <Dc>
        <OpMode><Name>DC</Name><AssignActivate>#x300</AssignActivate><CycleTimeSync0 Factor="-2">0</CycleTimeSync0><ShiftTimeSync0>-500</ShiftTimeSync0></OpMode>
        <OpMode><Name>Free</Name><AssignActivate>0</AssignActivate></OpMode>
      </Dc>
    </Device>
    <Device><Type ProductCode="257" RevisionNo="#x00030000">TW-1</Type></Device>
    <Device><Type RevisionNo="">TW-END</Type></Device>
  </Devices></Descriptions>
</EtherCATInfo>
