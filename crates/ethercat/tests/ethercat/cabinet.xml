<?xml version="1.0"?>
<!-- A made-up cabinet. The drive has the identity that the profile stepperonline-a6 fits, and unhelpful defaults. -->
<EtherCATInfo>
  <Vendor><Id>#x400000</Id><Name>Example</Name></Vendor>
  <Descriptions><Devices>
    <Device Physics="YKY">
      <Type ProductCode="1" RevisionNo="1">COUPLER</Type>
      <Eeprom><ConfigData>000D</ConfigData></Eeprom>
    </Device>
    <Device Physics="KK">
      <Type ProductCode="2" RevisionNo="1">OUTPUTS</Type>
      <Sm StartAddress="#x0F00" ControlByte="#x44" Enable="1" OpOnly="1">Outputs</Sm>
      <RxPdo Fixed="1" Sm="0"><Index>#x1600</Index><Entry><Index>#x7000</Index><SubIndex>1</SubIndex><BitLen>1</BitLen></Entry></RxPdo>
      <Eeprom><ConfigData>0401</ConfigData></Eeprom>
    </Device>
    <Device Physics="YY">
      <Type ProductCode="3" RevisionNo="1">SERCOS</Type>
      <Sm StartAddress="#x1000" DefaultSize="128" ControlByte="#x26" Enable="1">MBoxOut</Sm>
      <Sm StartAddress="#x1080" DefaultSize="128" ControlByte="#x22" Enable="1">MBoxIn</Sm>
      <Sm StartAddress="#x1100" ControlByte="#x64" Enable="1">Outputs</Sm>
      <RxPdo Fixed="1" Sm="2"><Index>24</Index><Entry><Index>#x0086</Index><SubIndex>0</SubIndex><BitLen>16</BitLen></Entry><Entry><Index>#x0024</Index><SubIndex>0</SubIndex><BitLen>32</BitLen></Entry></RxPdo>
      <Mailbox><SoE/></Mailbox>
    </Device>
    <Device Physics="YY">
      <Type ProductCode="#x715" RevisionNo="1">DRIVE</Type>
      <Profile><ProfileNo>402</ProfileNo><Dictionary><DataTypes>
        <DataType><Name>DT1C32</Name>
          <SubItem><SubIdx>6</SubIdx><Name>S6</Name><Type>UDINT</Type><BitSize>32</BitSize></SubItem>
        </DataType>
        <DataType><Name>DT2000</Name>
          <SubItem><SubIdx>8</SubIdx><Name>S8</Name><Type>UINT</Type><BitSize>16</BitSize></SubItem>
        </DataType>
        <DataType><Name>DT2001</Name>
          <SubItem><SubIdx>1</SubIdx><Name>S1</Name><Type>UINT</Type><BitSize>16</BitSize></SubItem>
          <SubItem><SubIdx>20</SubIdx><Name>S20</Name><Type>UINT</Type><BitSize>16</BitSize></SubItem>
          <SubItem><SubIdx>21</SubIdx><Name>S21</Name><Type>UINT</Type><BitSize>16</BitSize></SubItem>
        </DataType>
        <DataType><Name>DT6091</Name>
          <SubItem><SubIdx>1</SubIdx><Name>S1</Name><Type>UDINT</Type><BitSize>32</BitSize></SubItem>
          <SubItem><SubIdx>2</SubIdx><Name>S2</Name><Type>UDINT</Type><BitSize>32</BitSize></SubItem>
        </DataType>
        <DataType><Name>DT60FE</Name>
          <SubItem><SubIdx>1</SubIdx><Name>S1</Name><Type>UDINT</Type><BitSize>32</BitSize></SubItem>
          <SubItem><SubIdx>2</SubIdx><Name>S2</Name><Type>UDINT</Type><BitSize>32</BitSize></SubItem>
        </DataType>
      </DataTypes><Objects>
        <Object><Index>#x1C32</Index><Name>Group</Name><Type>DT1C32</Type><Flags><Access>rw</Access><PdoMapping>R</PdoMapping></Flags><Info>
          <SubItem><Name>S6</Name><Info><DefaultValue>250000</DefaultValue></Info></SubItem>
        </Info></Object>
        <Object><Index>#x2000</Index><Name>Group</Name><Type>DT2000</Type><Flags><Access>rw</Access><PdoMapping>R</PdoMapping></Flags><Info>
          <SubItem><Name>S8</Name><Info><DefaultValue>0</DefaultValue></Info></SubItem>
        </Info></Object>
        <Object><Index>#x2001</Index><Name>Group</Name><Type>DT2001</Type><Flags><Access>rw</Access><PdoMapping>R</PdoMapping></Flags><Info>
          <SubItem><Name>S1</Name><Info><DefaultValue>400</DefaultValue></Info></SubItem>
          <SubItem><Name>S20</Name><Info><DefaultValue>0</DefaultValue></Info></SubItem>
          <SubItem><Name>S21</Name><Info><DefaultValue>0</DefaultValue></Info></SubItem>
        </Info></Object>
        <Object><Index>#x6091</Index><Name>Group</Name><Type>DT6091</Type><Flags><Access>rw</Access><PdoMapping>R</PdoMapping></Flags><Info>
          <SubItem><Name>S1</Name><Info><DefaultValue>1</DefaultValue></Info></SubItem>
          <SubItem><Name>S2</Name><Info><DefaultValue>1</DefaultValue></Info></SubItem>
        </Info></Object>
        <Object><Index>#x60FE</Index><Name>Group</Name><Type>DT60FE</Type><Flags><Access>rw</Access><PdoMapping>R</PdoMapping></Flags><Info>
          <SubItem><Name>S1</Name><Info><DefaultValue>0</DefaultValue></Info></SubItem>
          <SubItem><Name>S2</Name><Info><DefaultValue>0</DefaultValue></Info></SubItem>
        </Info></Object>
        <Object><Index>#x2002</Index><Name>User password</Name><Type>UINT</Type><BitSize>16</BitSize><Info><DefaultValue>1234</DefaultValue></Info><Flags><Access>rw</Access><PdoMapping>RT</PdoMapping></Flags></Object>
        <Object><Index>#x603F</Index><Name>Setting</Name><Type>UINT</Type><BitSize>16</BitSize><Info><DefaultValue>0</DefaultValue></Info><Flags><Access>rw</Access><PdoMapping>RT</PdoMapping></Flags></Object>
        <Object><Index>#x605A</Index><Name>Setting</Name><Type>UINT</Type><BitSize>16</BitSize><Info><DefaultValue>0</DefaultValue></Info><Flags><Access>rw</Access><PdoMapping>RT</PdoMapping></Flags></Object>
        <Object><Index>#x6060</Index><Name>Setting</Name><Type>USINT</Type><BitSize>8</BitSize><Info><DefaultValue>0</DefaultValue></Info><Flags><Access>rw</Access><PdoMapping>RT</PdoMapping></Flags></Object>
        <Object><Index>#x6061</Index><Name>Setting</Name><Type>USINT</Type><BitSize>8</BitSize><Info><DefaultValue>0</DefaultValue></Info><Flags><Access>rw</Access><PdoMapping>RT</PdoMapping></Flags></Object>
        <Object><Index>#x6065</Index><Name>Setting</Name><Type>UDINT</Type><BitSize>32</BitSize><Info><DefaultValue>20000</DefaultValue></Info><Flags><Access>rw</Access><PdoMapping>RT</PdoMapping></Flags></Object>
        <Object><Index>#x607F</Index><Name>Setting</Name><Type>UDINT</Type><BitSize>32</BitSize><Info><DefaultValue>1000000</DefaultValue></Info><Flags><Access>rw</Access><PdoMapping>RT</PdoMapping></Flags></Object>
        <Object><Index>#x6085</Index><Name>Setting</Name><Type>UDINT</Type><BitSize>32</BitSize><Info><DefaultValue>2147483647</DefaultValue></Info><Flags><Access>rw</Access><PdoMapping>RT</PdoMapping></Flags></Object>
        <Object><Index>#x60B1</Index><Name>Setting</Name><Type>UDINT</Type><BitSize>32</BitSize><Info><DefaultValue>0</DefaultValue></Info><Flags><Access>rw</Access><PdoMapping>RT</PdoMapping></Flags></Object>
        <Object><Index>#x60FF</Index><Name>Setting</Name><Type>UDINT</Type><BitSize>32</BitSize><Info><DefaultValue>0</DefaultValue></Info><Flags><Access>rw</Access><PdoMapping>RT</PdoMapping></Flags></Object>
        <Object><Index>#x6502</Index><Name>Setting</Name><Type>UDINT</Type><BitSize>32</BitSize><Info><DefaultValue>384</DefaultValue></Info><Flags><Access>rw</Access><PdoMapping>RT</PdoMapping></Flags></Object>
      </Objects></Dictionary></Profile>
      <Sm StartAddress="#x1000" DefaultSize="128" ControlByte="#x26" Enable="1">MBoxOut</Sm>
      <Sm StartAddress="#x1080" DefaultSize="128" ControlByte="#x22" Enable="1">MBoxIn</Sm>
      <Sm StartAddress="#x1100" ControlByte="#x64" Enable="1">Outputs</Sm>
      <Sm StartAddress="#x1400" ControlByte="#x20" Enable="1">Inputs</Sm>
      <RxPdo Sm="2"><Index>#x1600</Index><Entry><Index>#x6040</Index><SubIndex>0</SubIndex><BitLen>16</BitLen></Entry><Entry><Index>#x607A</Index><SubIndex>0</SubIndex><BitLen>32</BitLen></Entry></RxPdo>
      <TxPdo Sm="3"><Index>#x1A00</Index><Entry><Index>#x6041</Index><SubIndex>0</SubIndex><BitLen>16</BitLen></Entry><Entry><Index>#x6064</Index><SubIndex>0</SubIndex><BitLen>32</BitLen></Entry></TxPdo>
      <Mailbox><CoE PdoAssign="1" PdoConfig="1"/></Mailbox>
      <Dc><OpMode><Name>DC</Name><AssignActivate>#x300</AssignActivate></OpMode></Dc>
    </Device>
  </Devices></Descriptions>
</EtherCATInfo>
